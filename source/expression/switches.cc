#include <hereditas/base/format.h>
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

      /** Samples more densely until the switches are few among the samples. */
      std::vector<double>
      locate(const Condition &condition) const
      {
        constexpr std::size_t fewest_samples = 2048, most_samples = 256 * fewest_samples;

        // A level can cross and return between two samples only around one of its extremes.
        const NodePtr slope = derivative(condition.level, variable);
        for (std::size_t n = fewest_samples;; n *= 4)
          {
            std::vector<double> positions = sample_positions(n, !condition.level->smooth);
            const std::vector<double> extremes =
              slope ? changes(make(Operation::sign, {slope}), positions) : std::vector<double>();
            positions.insert(positions.end(), extremes.begin(), extremes.end());
            if (8 * extremes.size() < n || n == most_samples)
              return changes(condition.branch, positions);
          }
      }

      std::vector<double>
      sample_positions(const std::size_t n, const bool around_switches) const
      {
        std::vector<double> positions{from - resolution(from), from, to, to + resolution(to)};
        // The irregular offsets keep a periodic condition from hiding between the samples.
        for (std::size_t i = 0; i < n; ++i)
          positions.push_back(from + (to - from) * ((i + 0.5 + 0.25 * std::sin(1. * i * i)) / n));
        // Long runs have their events near the start.
        for (int i = 1; i <= 800; ++i)
          positions.push_back(from + (to - from) * std::exp2(-i / 16.));
        if (around_switches)
          for (const Switch &known : switches)
            for (const double side : {-1., 0., 1.})
              positions.push_back(known.position + side * resolution(known.position));
        return positions;
      }

      /** Where the step function @p branch changes, as far as @p positions reveal it. */
      std::vector<double>
      changes(const NodePtr &branch, std::vector<double> positions) const
      {
        std::sort(positions.begin(), positions.end());
        const Program &program = Program::of(branch);
        std::vector<double> branches(positions.size());
        program.run(Arguments().set_array(variable, positions.data()), positions.size(),
                    branches.data());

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
        for (const double position : positions)
          {
            if (position <= from + resolution(from) || position > to)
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
        switches.resize(std::min(switches.size(), max_switches));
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
