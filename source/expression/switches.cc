#include <hereditas/base/format.h>
#include <hereditas/expression/bounds.h>
#include <hereditas/expression/switches.h>

#include <algorithm>
#include <cmath>

#include "build.h"
#include "derivative.h"
#include "program.h"
#include "special_functions.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    /** An operation switches where `branch`, a step function of `level`, changes its value. */
    struct Condition
    {
      NodePtr level, branch;
      bool may_jump;
    };

    Condition
    condition_of(const NodePtr &node)
    {
      const Operation operation = node->operation;
      const NodePtr &a = node->operands[0];
      if (operation == Operation::floor || operation == Operation::ceil ||
          operation == Operation::round)
        return {a, node, true};

      const NodePtr level = node->operands.size() == 2 ? a - node->operands[1] : a;
      const bool continuous =
        operation == Operation::abs || operation == Operation::min || operation == Operation::max;
      return {level, make(Operation::sign, {level}), !continuous};
    }

    /** The number in [@p lower, @p upper] with the fewest digits: the one the user had in mind. */
    double
    plainest_between(const double lower, const double upper)
    {
      if (lower <= 0. && upper >= 0.)
        return 0.;
      for (int digits = 1; digits < std::numeric_limits<double>::max_digits10; ++digits)
        for (const double near : {lower, upper})
          if (const double candidate = rounded_value(near, digits);
              lower <= candidate && candidate <= upper)
            return candidate;
      return upper;
    }

    /** Collects the switches of one variable in one interval. */
    class Search
    {
    public:
      Search(const Variable variable, const double from, const double to)
        : variable(variable)
        , from(from)
        , to(to)
      {
      }

      /** Inner conditions come first, so that their switches can guide the outer ones. */
      void
      scan(const NodePtr &root)
      {
        for (const NodePtr &node : post_order(root, std::mem_fn(&Node::smooth)))
          if (node->opaque)
            scan(node->opaque->switches_like);
          else if (is_switching(node->operation) && node->operation != Operation::select)
            {
              const Condition condition = condition_of(node);
              if (condition.level->dependencies == std::vector{variable})
                record(locate(condition), condition.may_jump);
            }
      }

      std::vector<Switch> switches;

    private:
      static constexpr std::size_t n_samples = 2048;

      /** A position and the branch taken there. */
      struct Sample
      {
        double position, branch;
      };

      /** Two neighbouring numbers on different branches. */
      struct Crossing
      {
        double before, after;
      };

      /** Switches nearer to each other than this differ by round-off only. */
      double
      resolution(const double position) const
      {
        return 1e-13 * std::abs(position) + 1e-15 * std::min(1., to - from);
      }

      /** Goes through the interval in windows so short that the samples resolve the level. */
      std::vector<double>
      locate(const Condition &condition) const
      {
        // Round-off can make a level waver at every scale. A million extremes are enough for
        // max_switches switches, unless nearly all of them fall short of the condition.
        constexpr std::size_t most_windows = 8192;

        // A level can cross and return between two samples only around one of its extremes.
        const NodePtr slope = derivative(condition.level, variable);
        const Bounds branches(Expression().with_graph(condition.branch));
        std::vector<double> found;
        std::vector<Interval> windows{{from, to}};
        for (std::size_t n_windows = 1; !windows.empty() && found.size() <= max_switches + 1;)
          {
            const Interval window = windows.back();
            windows.pop_back();
            if (branches.over(variable, widened(window)).width() == 0.)
              continue;
            std::vector<double> positions = sample_positions(window, !condition.level->smooth);
            add_undecided(branches, window, positions);
            if (slope)
              {
                const NodePtr trend = make(Operation::sign, {slope});
                if (n_windows < most_windows && 8 * count_changes(trend, positions) > n_samples)
                  {
                    ++n_windows;
                    windows.push_back({window.middle(), window.upper});
                    windows.push_back({window.lower, window.middle()});
                    continue;
                  }
                const std::vector<double> extremes = changes(trend, positions);
                positions.insert(positions.end(), extremes.begin(), extremes.end());
              }
            for (const double position : changes(condition.branch, positions))
              if (found.empty() || position > found.back() + resolution(position))
                found.push_back(position);
          }
        return found;
      }

      Interval
      widened(const Interval window) const
      {
        return {window.lower - resolution(window.lower), window.upper + resolution(window.upper)};
      }

      std::vector<double>
      sample_positions(const Interval window, const bool around_switches) const
      {
        const auto [lower, upper] = widened(window);
        std::vector<double> positions{lower, window.lower, window.upper, upper};
        // The irregular offsets keep a periodic condition from hiding between the samples.
        for (std::size_t i = 0; i < n_samples; ++i)
          positions.push_back(
            window.lower + window.width() * ((i + 0.5 + 0.25 * std::sin(1. * i * i)) / n_samples));
        // Long runs have their events near the start.
        for (int i = 1; i <= 800 && window.lower == from; ++i)
          positions.push_back(from + window.width() * std::exp2(-i / 16.));
        if (around_switches)
          for (const Switch &known : switches)
            if (lower <= known.position && known.position <= upper)
              for (const double side : {-1., 0., 1.})
                positions.push_back(known.position + side * resolution(known.position));
        return positions;
      }

      /** Adds positions where the bounds allow a switch, as long as such places are few. */
      void
      add_undecided(const Bounds &branches,
                    const Interval window,
                    std::vector<double> &positions) const
      {
        std::vector<Interval> pieces{window};
        for (std::size_t i = 0; i < pieces.size() && i < n_samples / 2; ++i)
          if (const Interval piece = pieces[i]; piece.width() > 16. * resolution(piece.upper) &&
                                                branches.over(variable, piece).width() > 0.)
            {
              positions.push_back(piece.middle());
              pieces.push_back({piece.lower, piece.middle()});
              pieces.push_back({piece.middle(), piece.upper});
            }
      }

      /** Sorts the @p positions, and evaluates the step function @p branch there. */
      std::vector<double>
      branches_at(const NodePtr &branch, std::vector<double> &positions) const
      {
        std::sort(positions.begin(), positions.end());
        std::vector<double> branches(positions.size());
        Program::of(branch).run(Arguments().set_array(variable, positions.data()), positions.size(),
                                branches.data());
        return branches;
      }

      std::size_t
      count_changes(const NodePtr &branch, std::vector<double> &positions) const
      {
        const std::vector<double> branches = branches_at(branch, positions);
        std::size_t count = 0;
        for (std::size_t i = 1; i < branches.size(); ++i)
          count += branches[i - 1] * branches[i] < 0. ? 1 : 0;
        return count;
      }

      /** Where the step function @p branch changes, as far as @p positions reveal it. */
      std::vector<double>
      changes(const NodePtr &branch, std::vector<double> positions) const
      {
        const std::vector<double> branches = branches_at(branch, positions);
        const Program &program = Program::of(branch);

        std::vector<Crossing> crossings;
        for (std::size_t i = 1; i < positions.size(); ++i)
          bisect(program, {positions[i - 1], branches[i - 1]}, {positions[i], branches[i]},
                 crossings);

        // A sign changes twice, into zero and out of it. The switch lies between the two.
        std::vector<double> result;
        for (auto first = crossings.begin(); first != crossings.end();)
          {
            const double reach = first->after + resolution(first->after);
            const auto end =
              std::find_if(first, crossings.end(),
                           [reach](const Crossing &crossing) { return crossing.before > reach; });
            result.push_back(end - first > 1 ?
                               plainest_between(first->after, std::prev(end)->before) :
                               plainest_between(first->before, first->after));
            first = end;
          }
        return result;
      }

      /** Appends the crossings between @p left and @p last in their order. */
      void
      bisect(const Program &program,
             Sample left,
             const Sample last,
             std::vector<Crossing> &crossings) const
      {
        const auto same_branch = [](const Sample a, const Sample b) {
          return a.branch == b.branch || (std::isnan(a.branch) && std::isnan(b.branch));
        };

        Arguments arguments;
        while (!same_branch(left, last) && left.position < last.position &&
               crossings.size() < 2 * max_switches + 4)
          {
            Sample right = last;
            while (true)
              {
                Sample middle{left.position + (right.position - left.position) / 2, 0.};
                if (middle.position <= left.position || middle.position >= right.position)
                  break;
                program.run(arguments.set(variable, middle.position), 1, &middle.branch);
                (same_branch(left, middle) ? left : right) = middle;
              }
            crossings.push_back({left.position, right.position});
            left = right;
          }
      }

      void
      record(const std::vector<double> &positions, const bool may_jump)
      {
        const double overshoot = switches.size() == max_switches ? resolution(to) : 0.;
        for (const double position : positions)
          {
            if (position <= from + resolution(from) || position > to + overshoot)
              continue;
            const double radius = resolution(position);
            const auto next =
              std::partition_point(switches.begin(), switches.end(), [&](const Switch &known) {
                return known.position < position - radius;
              });
            if (next != switches.end() && next->position <= position + radius)
              next->may_jump = next->may_jump || may_jump;
            else
              switches.insert(next, {position, may_jump});
          }
        // Beyond the last one that is kept, the outer conditions would lack their guides.
        if (switches.size() >= max_switches)
          {
            switches.resize(max_switches);
            to = switches.back().position;
          }
      }

      Variable variable;
      double from, to;
    };
  } // namespace

  std::vector<Switch>
  find_switches(const Expression &formula,
                const Variable variable,
                const double from,
                const double to)
  {
    Search search(variable, from, to);
    if (from < to && std::isfinite(to - from))
      search.scan(formula.graph());
    return search.switches;
  }
} // namespace hereditas
