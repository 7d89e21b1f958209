#include "signs.h"

#include <hereditas/base/format.h>

#include <cmath>

#include "field_data.h"

namespace hereditas::model
{
  namespace
  {
    bool
    is_plain_value(const Quantity &quantity)
    {
      return !quantity.integrand && quantity.directions.empty() &&
             !differentiates(quantity.reading) && quantity.reading.kind != Reading::Kind::memory;
    }

    /** @p formula where the fields rest at their initial values. */
    Expression
    at_start(AtomTable &table, const Expression &formula)
    {
      return table.replace(formula, [&](const Quantity &quantity) {
        return is_plain_value(quantity) ? field_data(table, quantity.field, false).initial_value :
                                          Expression(0.);
      });
    }

    /** The sign that most samples have, or 0. Where the start says nothing, the fields are
     * positive. */
    double
    prevailing_sign(AtomTable &table, const Expression &formula)
    {
      const Expression positive = table.replace(formula, [](const Quantity &quantity) {
        return Expression(0.25 + 0.5 * scattered(quantity.variable(), 0));
      });
      for (const Expression &sample : {at_start(table, formula), positive})
        {
          double balance = 0.;
          for (const double value : table.domain.values(sample))
            balance += (value > 0.) - (value < 0.);
          if (balance != 0.)
            return std::copysign(1., balance);
        }
      return 0.;
    }

    /** The sign of the influences of the highest order in @p list that has one. */
    double
    leading_sign(AtomTable &table, const std::vector<Influence> &list)
    {
      std::map<double, Expression, std::greater<>> by_order;
      for (const Influence &influence : list)
        by_order[influence.order] = sum(by_order[influence.order], influence.factor);
      for (const auto &entry : by_order)
        if (const double sign = prevailing_sign(table, entry.second); sign != 0.)
          return sign;
      return 0.;
    }

    using Tensor = std::array<std::array<Expression, 3>, 3>;

    /** The symmetric part of the derivative of the flux q with respect to the gradient of @p field.
     */
    Tensor
    diffusion_tensor(AtomTable &table, const Scalar &residual, const std::size_t field)
    {
      Tensor tensor;
      for (unsigned int i = 0; i < table.problem.dimension; ++i)
        for (const Quantity *quantity : table.quantities_in(residual.flux[i]))
          if (!quantity->integrand && quantity->field == field &&
              quantity->reading.kind == Reading::Kind::value && quantity->holds_gradient)
            {
              const unsigned int j = quantity->directions[0];
              const Expression half =
                -0.5 * table.partial_derivative(residual.flux[i], quantity->variable());
              tensor[i][j] = tensor[i][j] + half;
              tensor[j][i] = tensor[j][i] + half;
            }
      return tensor;
    }

    /** Formulas of which none is negative if @p a is positive semidefinite. */
    std::vector<Expression>
    principal_minors(const Tensor &a, const unsigned int dimension)
    {
      // A tensor of lower rank must pass in spite of round-off.
      constexpr double slack = 1. + 1e-9;

      std::vector<Expression> minors;
      for (unsigned int i = 0; i < dimension; ++i)
        {
          minors.push_back(a[i][i]);
          for (unsigned int j = 0; j < i; ++j)
            minors.push_back(slack * a[i][i] * a[j][j] - a[i][j] * a[i][j]);
        }
      if (dimension == 3)
        minors.push_back(slack * a[0][0] * a[1][1] * a[2][2] + 2. * a[0][1] * a[1][2] * a[0][2] -
                         a[0][0] * a[1][2] * a[1][2] - a[1][1] * a[0][2] * a[0][2] -
                         a[2][2] * a[0][1] * a[0][1]);
      return minors;
    }

    bool
    is_negative_somewhere(const std::vector<double> &values)
    {
      double lowest = 0., largest = 0.;
      for (const double value : values)
        if (std::isfinite(value))
          {
            lowest = std::min(lowest, value);
            largest = std::max(largest, value);
          }
      return lowest < -1e-12 * largest;
    }
  } // namespace

  double
  orientation(AtomTable &table, const Row &row)
  {
    const auto is_own = [&](const Influence &influence) {
      return &table.settings(influence.field) == &table.settings(row.field);
    };
    std::vector<Influence> rates, diffusions, values;
    for (const Influence &influence : influences(table, row.residual.plain))
      if (influence.field == row.field && influence.directions.empty())
        (influence.has_rate ? rates : values).push_back(influence);
    for (unsigned int d = 0; d < table.problem.dimension; ++d)
      for (const Influence &influence : influences(table, -row.residual.flux[d]))
        if (is_own(influence) && influence.directions == std::vector{d})
          diffusions.push_back(influence);

    for (const std::vector<Influence> *list : {&rates, &diffusions, &values})
      if (const double sign = leading_sign(table, *list); sign != 0.)
        return sign;
    return 1.;
  }

  std::optional<std::string>
  negative_diffusion(AtomTable &table, const Row &row, const std::vector<Row> &rows)
  {
    const auto is_known_at_start = [&](const Quantity *quantity) {
      return is_plain_value(*quantity) &&
             std::any_of(rows.begin(), rows.end(), [&](const Row &other) {
               return other.field == quantity->field &&
                      other.model.start != FieldModel::Start::solved;
             });
    };
    const std::size_t field = row.field % table.problem.fields.size();
    for (const Expression &minor :
         principal_minors(diffusion_tensor(table, row.residual, field), table.problem.dimension))
      if (const std::vector<const Quantity *> used = table.quantities_in(minor);
          std::all_of(used.begin(), used.end(), is_known_at_start) &&
          is_negative_somewhere(table.domain.values(at_start(table, minor))))
        return row.place.formula->origin + ": the diffusion of " + table.field_name(field) +
               " is negative" + (minor.constant_value() ? "" : " in places") +
               (table.problem.dimension > 1 ? ", in at least one direction" : "") +
               ", so fine modes grow unless another term damps them; check its sign.";
    return std::nullopt;
  }
} // namespace hereditas::model
