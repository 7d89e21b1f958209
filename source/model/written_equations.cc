#include "written_equations.h"

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>

#include <algorithm>
#include <set>

#include "../input/input_limits.h"
#include "conditions.h"
#include "determinacy.h"
#include "endless_windows.h"
#include "equation_text.h"
#include "interpreter.h"
#include "methods.h"
#include "numbering.h"
#include "signs.h"
#include "weak_form.h"

namespace hereditas
{
  using namespace model;

  namespace
  {
    void
    check_names(const Problem &problem)
    {
      constexpr std::size_t max_fields = input::limits::fields;
      if (problem.fields.size() > max_fields)
        throw InputError(problem.fields[max_fields].origin,
                         "a problem may have " + std::to_string(max_fields) + " fields at most");
      std::set<std::string> names{"t"};
      for (const FieldSettings &field : problem.fields)
        if (!names.insert(field.name).second || problem.constants.count(field.name) > 0)
          throw InputError(field.origin,
                           "'" + field.name +
                             "' is also the name of the time, a constant or another field");
    }

    /** Removes the term `manufactured` from @p residual, and says whether there was one. */
    bool
    take_manufactured(AtomTable &table, Scalar &residual)
    {
      const std::vector<Expression> parts = residual.parts();
      const auto n_uses = std::count_if(parts.begin(), parts.end(), [](const Expression &part) {
        return part.depends_on(AtomTable::manufactured);
      });
      if (n_uses == 0)
        return false;
      const LinearParts terms = linear_parts(
        residual.plain, [](const Variable v) { return v == AtomTable::manufactured; },
        table.effort);
      if (n_uses > 1 || !terms.rest.is_zero() || terms.coefficients.empty() ||
          !terms.coefficients.begin()->second.constant_value())
        throw Mistake(
          "'manufactured' must be a term of its own, as in dt(u) = laplace(u) + manufactured");
      residual.plain = terms.free;
      return true;
    }

    void
    find_start(AtomTable &table, Row &row)
    {
      // Orders that cancel, as in dt(memory(age^-0.3, ...), 0.7), leave round-off.
      constexpr double round_off = 1e-6;

      row.reads = influences(table, row.residual);
      if (!table.is_hidden(row.field) && highest_rate(row.reads, table.rate_field(row.field)))
        row.field = table.rate_field(row.field);
      const std::optional<double> order = highest_rate(row.reads, row.field);
      using Start = FieldModel::Start;
      row.model.start = !order             ? Start::solved :
                        *order > round_off ? Start::given :
                                             Start::constrained;
      row.model.order = row.model.start == Start::given ? std::min(*order, 1.) : 0.;
    }

    /** One reading of all the equations of a problem. */
    class Translation
    {
    public:
      Translation(const Problem &problem, const std::vector<bool> &second_order)
        : problem(problem)
        , table(problem, second_order)
        , exact(table, data)
      {
        for (std::size_t f = 0; f < problem.fields.size(); ++f)
          {
            const Sides sides = interpret_equation(table, problem.fields[f].equation);
            rows.push_back(sides.place.blame([&] { return read_row(f, sides); }));
          }
      }

      /** For each of the user's fields, whether its equation has an order above 1 in it. */
      std::vector<bool>
      second_order() const
      {
        std::vector<bool> result(rows.size());
        std::transform(rows.begin(), rows.end(), result.begin(),
                       [this](const Row &row) { return table.is_hidden(row.field); });
        return result;
      }

      Model
      finish()
      {
        std::vector<Conditions> conditions;
        std::vector<Expression> formulas;
        for (const Row &row : rows)
          for (const std::vector<Expression> &list :
               {row.residual.parts(), conditions.emplace_back(table, row).formulas()})
            formulas.insert(formulas.end(), list.begin(), list.end());
        const std::vector<const Quantity *> used = table.quantities_under(formulas);

        add_hidden_rows(used);
        require_determined(table, rows);
        std::for_each(rows.begin(), rows.end(), [this](Row &row) { add_data(row); });
        end_endless_windows(table, used, exact);
        for (std::size_t f = 0; f < conditions.size(); ++f)
          add_boundary(f, conditions[f]);
        require_levels(table, rows);
        for (Row &row : rows)
          {
            table.place = row.place;
            row.place.blame([&] {
              sort_terms(table, row, exact);
              if (const std::optional<std::string> warning = negative_diffusion(table, row, rows))
                warnings.push_back(*warning);
            });
          }
        warn_of_kernels(used);

        std::sort(rows.begin(), rows.end(),
                  [](const Row &a, const Row &b) { return a.field < b.field; });
        Model model = rows[0].place.blame([&] { return numbered_model(table, rows, exact); });
        model.warnings = warnings;
        return model;
      }

    private:
      Row
      read_row(const std::size_t field, const Sides &sides)
      {
        Row row;
        row.field = field;
        row.place = sides.place;
        row.residual = partwise(sides.left, sides.right, difference);
        row.is_manufactured = take_manufactured(table, row.residual);
        row.has_space_derivatives =
          table.holds_gradient(row.residual.plain) ||
          std::any_of(row.residual.flux.begin(), row.residual.flux.end(),
                      [this](const Expression &part) { return table.holds_unknown(part); });
        if (!row.has_space_derivatives)
          {
            row.residual = {nonlinear_operand(table, row.residual)};
            refuse_own_boundary(table.settings(field), sides.is_differentiated);
          }

        find_start(table, row);
        if (orientation(table, row) < 0.)
          row.residual = partwise(row.residual, opposite);
        row.model.equation_text =
          scalar_text(table, sides.left) + " = " + scalar_text(table, sides.right);
        row.model.flux_text = vector_text(table, partwise(row.residual, opposite).flux);
        return row;
      }

      /** A diffusion that is set to 0 is no mistake. */
      void
      refuse_own_boundary(const FieldSettings &field, const bool is_differentiated)
      {
        if (!field.has_own_boundary)
          return;
        const std::string &origin = field.boundary.back().part.origin;
        const std::string cause =
          "the equation of " + field.name +
          " has no derivative of a field in space, so it takes no boundary conditions";
        if (!is_differentiated)
          throw InputError(origin, cause + "; remove this subsection");
        warnings.push_back(origin + ": " + cause + ", and these are ignored.");
      }

      /** Adds the equation dt(u) = v for each rate v that is used. It determines the one of the two
       * that has no row. */
      void
      add_hidden_rows(const std::vector<const Quantity *> &used)
      {
        for (std::size_t f = 0; f < problem.fields.size(); ++f)
          {
            const std::size_t rate = table.rate_field(f);
            const bool is_second_order = rows[f].field == rate;
            if (!is_second_order && problem.fields[f].initial_rate)
              warnings.push_back(problem.fields[f].initial_rate->origin() + ": the equation of " +
                                 problem.fields[f].name +
                                 " has no dt of an order above 1, so this is ignored.");
            if (std::none_of(used.begin(), used.end(),
                             [rate](const Quantity *quantity) { return quantity->field == rate; }))
              continue;

            Row row;
            row.place = table.place = rows[f].place;
            row.field = is_second_order ? f : rate;
            row.place.blame([&] {
              const Expression definition = table.own_rate(f) - table.atom(rate);
              row.residual = {is_second_order ? definition : opposite(definition)};
              find_start(table, row);
            });
            if (is_second_order)
              {
                std::swap(row.model.equation_text, rows[f].model.equation_text);
                std::swap(row.model.flux_text, rows[f].model.flux_text);
              }
            row.model.boundary = closed_boundary(problem.fields[f].origin);
            rows.push_back(std::move(row));
          }
      }

      void
      add_data(Row &row)
      {
        FieldModel &model = row.model;
        const FieldSettings &settings = table.settings(row.field);
        const bool is_solved = model.start == FieldModel::Start::solved;
        const FieldData &given = data[row.field] = field_data(table, row.field, is_solved);
        model.name = table.field_name(row.field);
        model.origin = settings.equation.origin;
        if (table.is_hidden(row.field))
          model.rate_of = row.field - problem.fields.size();
        model.initial_value = given.initial_value;
        if (!is_solved || !given.history_is_default)
          model.history = given.history;
        model.exact_solution = given.exact_solution;
        model.absolute_tolerance =
          settings.absolute_tolerance.value_or(problem.time.absolute_tolerance);
      }

      void
      add_boundary(const std::size_t field, const Conditions &conditions)
      {
        Row &equation = rows[field];
        equation.model.boundary = conditions.of_equation(equation, exact);
        for (Row &row : rows)
          if (row.field == field && &row != &equation)
            row.model.boundary = conditions.of_integrated_rate(equation, exact);
      }

      /** Papers write K(t) for what is K(age) here. */
      void
      warn_of_kernels(const std::vector<const Quantity *> &used)
      {
        for (const Quantity *quantity : used)
          if (const Expression &kernel = quantity->reading.kernel;
              kernel.depends_on(variables::t) && !kernel.depends_on(variables::age))
            {
              warnings.push_back(
                kernel.origin() + ": the kernel " + kernel.text() +
                " uses t, the present time, and not age, so it weighs all of the past alike. For "
                "K(t - s), "
                "write age in place of t. If a factor in t is meant, move it in front of memory.");
              return;
            }
      }

      const Problem &problem;
      AtomTable table;
      ExactValues::Data data;
      ExactValues exact;

      /** The user's equations in their order, and then the definitions of the rates. */
      std::vector<Row> rows;
      std::vector<std::string> warnings;
    };
  } // namespace

  Model
  translate_written_equations(const Problem &problem)
  {
    check_names(problem);
    // What dt(u) stands for depends on the order of u, which only a first reading can tell.
    const std::vector<bool> first_order(problem.fields.size(), false);
    Translation first(problem, first_order);
    const std::vector<bool> second_order = first.second_order();
    Model model =
      second_order == first_order ? first.finish() : Translation(problem, second_order).finish();
    check_methods(problem, model);
    return model;
  }
} // namespace hereditas
