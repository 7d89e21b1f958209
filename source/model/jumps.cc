#include "jumps.h"

#include <hereditas/expression/switches.h>

#include <cmath>

#include "../expression/build.h"
#include "../expression/range.h"

namespace hereditas::model
{
  using namespace symbolic;

  namespace
  {
    bool
    is_step_function(const Operation operation)
    {
      return is_comparison(operation) || operation == Operation::sign ||
             operation == Operation::floor || operation == Operation::ceil ||
             operation == Operation::round;
    }

    /** Looks at both sides of the switches that a formula has along some straight lines. */
    class JumpSearch
    {
    public:
      JumpSearch(AtomTable &table, const Expression &formula, const bool in_time)
        : table(table)
        , formula(formula)
        , in_time(in_time)
        , box(formula.graph()->dependencies.back() + 1, whole_line)
      {
        // A switch at the very edge, as in x > 0, separates nothing.
        const auto inside = [](const Interval range) {
          return Interval{range.lower + 1e-13 * range.width(), range.upper - 1e-13 * range.width()};
        };
        for (const Variable variable : formula.graph()->dependencies)
          if (variable <= variables::z)
            box[variable] = inside(table.domain.box()[variable]);
          else if (variable == variables::t)
            box[variable] = inside({0., table.problem.time.end_time});
      }

      bool
      finds_jump()
      {
        constexpr std::size_t n_lines = 6;

        if (!may_switch())
          return false;
        bool met_switch = false;
        for (std::size_t line = 0; line < n_lines; ++line)
          {
            const Expression profile = along(line);
            for (const Switch &found : find_switches(profile, parameter, 0., 1.))
              if (found.may_jump)
                {
                  if (jumps_at(profile, found.position))
                    return true;
                  met_switch = true;
                }
          }
        // A switch that no line has met may be a small inclusion, or a large threshold.
        return !met_switch;
      }

    private:
      static constexpr Variable parameter = variables::h;

      bool
      varies(const Variable variable) const
      {
        return variable >= variables::u ||
               (in_time ? variable == variables::t : variable <= variables::z);
      }

      bool
      may_switch() const
      {
        // The search for the switches of one condition costs about as much as this many
        // derivatives.
        constexpr std::size_t search_effort = 20;

        const Bounds bounds(formula);
        std::vector<Interval> ranges;
        bounds.evaluate(box, ranges);
        std::size_t n_conditions = 0;
        bool found = false;
        for (std::size_t i = 0; i < ranges.size(); ++i)
          if (const Node &node = *bounds.parts()[i].node; is_switching(node.operation))
            {
              ++n_conditions;
              found = found ||
                      (is_step_function(node.operation) && ranges[i].width() > 0. &&
                       std::any_of(node.dependencies.begin(), node.dependencies.end(),
                                   [this](const Variable variable) { return varies(variable); }));
            }
        table.effort.spend(ranges.size() * (found ? search_effort * n_conditions : 1));
        return found;
      }

      /** The formula on a line through the box, as the parameter goes from 0 to 1. */
      Expression
      along(const std::size_t line) const
      {
        const auto coordinate = [&](const Variable variable) {
          const double share = scattered(line, variable);
          if (variable == variables::material)
            return number(line);
          // Fields are tried near 1 and near 1000, with both signs.
          const double size = line % 2 == 0 ? 2. : 1e3;
          const Interval range = variable >= variables::u ?
                                   Interval{-size * (0.5 + share), size * (1.5 - share)} :
                                   box[variable];
          if (!varies(variable))
            return number(range.lower + share * range.width());
          const bool forwards = line == 0 || scattered(line + 7, variable) < 0.5;
          return number(forwards ? range.lower : range.upper) +
                 number(forwards ? range.width() : -range.width()) * variable_node(parameter);
        };
        return formula.with_graph(fold<NodePtr>(
          formula.graph(), [&](const NodePtr &node, const std::vector<NodePtr> &operands) {
            return node->operation == Operation::variable ? coordinate(node->variable) :
                                                            rebuild(node, operands);
          }));
      }

      /** The difference across a jump does not shrink with the distance, and is no round-off. */
      static bool
      jumps_at(const Expression &profile, const double position)
      {
        const auto across = [&](const double distance) {
          std::array<double, 2> values{position - distance, position + distance};
          profile.evaluate(Arguments().set_array(parameter, values.data()), 2, values.data());
          return values;
        };
        const auto near = across(1e-11), far = across(1e-8), around = across(1e-3);
        const double step = std::abs(near[1] - near[0]);
        const double round_off =
          1e-12 * std::abs(near[0]) +
          1e-7 * std::fmax(std::abs(around[0] - near[0]), std::abs(around[1] - near[1]));
        return step > 0.5 * std::abs(far[1] - far[0]) && step > round_off;
      }

      AtomTable &table;
      const Expression &formula;
      bool in_time;
      Bounds::Box box;
    };

    bool
    jumps(AtomTable &table, const Expression &formula, const bool in_time)
    {
      return !formula.is_smooth() && JumpSearch(table, formula, in_time).finds_jump();
    }
  } // namespace

  bool
  jumps_in_space(AtomTable &table, const Expression &formula)
  {
    std::vector<Expression> all{formula};
    for (const Quantity *quantity : table.quantities_under({formula}))
      if (quantity->integrand)
        all.push_back(*quantity->integrand);
    return std::any_of(all.begin(), all.end(), [&](const Expression &part) {
      return part.depends_on(variables::material) || jumps(table, part, false);
    });
  }

  bool
  jumps_in_time(AtomTable &table, const Expression &formula)
  {
    return jumps(table, formula, true);
  }
} // namespace hereditas::model
