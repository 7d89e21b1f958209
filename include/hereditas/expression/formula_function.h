#pragma once

#include <hereditas/base/error.h>
#include <hereditas/expression/expression.h>

#include <deal.II/base/function.h>
#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <cassert>
#include <exception>

namespace hereditas
{
  /**
   * A formula in position and time as a scalar function of deal.II, with exact gradients. The time
   * is that of set_time(). The functions for lists of points are much faster for each point than
   * those for one. All throw FormulaError for a value that is not finite.
   */
  template <int dim>
  class FormulaFunction : public dealii::Function<dim>
  {
  public:
    /** Throws InputError if @p formula needs more than a point and a time, as `material` does. */
    explicit FormulaFunction(const Expression &formula)
      : formula(formula)
    {
      bool needs_more = formula.depends_on_solution();
      for (Variable variable = dim; variable < variables::u; ++variable)
        needs_more = needs_more || (variable != variables::t && formula.depends_on(variable));
      if (needs_more)
        throw InputError(formula.origin(),
                         "this program takes only a formula in position and time here");
      try
        {
          for (unsigned int d = 0; d < dim; ++d)
            derivatives[d] = formula.derivative(variables::x + d);
        }
      catch (const std::exception &)
        {
          // A manufactured source may have values and no derivatives.
          why_no_gradient = std::current_exception();
        }
    }

    double
    value(const dealii::Point<dim> &point,
          [[maybe_unused]] const unsigned int component = 0) const override
    {
      assert(component == 0 && "a formula has one component");
      return value_of(formula, point);
    }

    void
    value_list(const std::vector<dealii::Point<dim>> &points,
               std::vector<double> &values,
               [[maybe_unused]] const unsigned int component = 0) const override
    {
      assert(component == 0 && "a formula has one component");
      assert(values.size() == points.size() && "there is a value for each point");
      std::vector<double> coordinates;
      formula.evaluate_finite(arguments_at(points, coordinates), points.size(), values.data());
    }

    dealii::Tensor<1, dim>
    gradient(const dealii::Point<dim> &point,
             [[maybe_unused]] const unsigned int component = 0) const override
    {
      assert(component == 0 && "a formula has one component");
      dealii::Tensor<1, dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = value_of(derivative(d), point);
      return result;
    }

    void
    gradient_list(const std::vector<dealii::Point<dim>> &points,
                  std::vector<dealii::Tensor<1, dim>> &gradients,
                  [[maybe_unused]] const unsigned int component = 0) const override
    {
      assert(component == 0 && "a formula has one component");
      assert(gradients.size() == points.size() && "there is a gradient for each point");
      std::vector<double> coordinates, values(points.size());
      const Arguments arguments = arguments_at(points, coordinates);
      for (unsigned int d = 0; d < dim; ++d)
        {
          derivative(d).evaluate_finite(arguments, points.size(), values.data());
          for (std::size_t i = 0; i < points.size(); ++i)
            gradients[i][d] = values[i];
        }
    }

  private:
    const Expression &
    derivative(const unsigned int direction) const
    {
      if (why_no_gradient)
        std::rethrow_exception(why_no_gradient);
      return derivatives[direction];
    }

    double
    value_of(const Expression &expression, const dealii::Point<dim> &point) const
    {
      Arguments arguments;
      arguments.set(variables::t, this->get_time());
      for (unsigned int d = 0; d < dim; ++d)
        arguments.set(variables::x + d, point[d]);
      double result = 0.;
      expression.evaluate_finite(arguments, 1, &result);
      return result;
    }

    /** The result points into @p coordinates, which gets one array for each direction. */
    Arguments
    arguments_at(const std::vector<dealii::Point<dim>> &points,
                 std::vector<double> &coordinates) const
    {
      Arguments arguments;
      arguments.set(variables::t, this->get_time());
      coordinates.resize(dim * points.size());
      for (unsigned int d = 0; d < dim; ++d)
        {
          double *array = coordinates.data() + d * points.size();
          for (std::size_t i = 0; i < points.size(); ++i)
            array[i] = points[i][d];
          arguments.set_array(variables::x + d, array);
        }
      return arguments;
    }

    Expression formula;
    std::array<Expression, dim> derivatives;
    std::exception_ptr why_no_gradient;
  };
} // namespace hereditas
