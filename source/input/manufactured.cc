#include <hereditas/expression/past_integrals.h>
#include <hereditas/expression/separation.h>
#include <hereditas/input/manufactured.h>

#include <stdexcept>

namespace hereditas
{
  namespace
  {
    /** A function and those of its space derivatives that the operator L needs. */
    struct Jet
    {
      Expression value, laplacian;
      std::array<Expression, 3> gradient;
    };

    /** A linear map of functions of time, which therefore commutes with space derivatives. */
    using TimeOperator = std::function<Expression(const Expression &)>;

    Jet
    jet_of(const Expression &u, const unsigned int dimension)
    {
      Jet jet{u, 0., {}};
      for (unsigned int d = 0; d < dimension; ++d)
        {
          jet.gradient[d] = u.derivative(variables::x + d);
          jet.laplacian = jet.laplacian + jet.gradient[d].derivative(variables::x + d);
        }
      return jet;
    }

    /** Adds @p map of each part of @p jet to @p sum. */
    void
    add_mapped(const Jet &jet, const TimeOperator &map, Jet &sum)
    {
      sum.value = sum.value + map(jet.value);
      sum.laplacian = sum.laplacian + map(jet.laplacian);
      for (unsigned int d = 0; d < sum.gradient.size(); ++d)
        sum.gradient[d] = sum.gradient[d] + map(jet.gradient[d]);
    }

    /**
     * Adds the jet of @p map(u) to @p sum. As far as u separates, only its time factors are mapped,
     * so that one quadrature serves all points and the result separates too.
     */
    void
    add_image(const Expression &u, const TimeOperator &map, const unsigned int dimension, Jet &sum)
    {
      const Separation separation = separate(u);
      for (const Separation::Product &product : separation.products)
        add_mapped(
          jet_of(product.rest, dimension),
          [factor = map(product.time)](const Expression &part) { return factor * part; }, sum);
      add_mapped(jet_of(separation.remainder, dimension), map, sum);
    }

    const Expression &
    exact_solution(const Equation &equation)
    {
      if (!equation.exact_solution)
        throw std::logic_error("Manufactured data need an exact solution.");
      return *equation.exact_solution;
    }

    Expression
    delayed(const Equation &equation, const Expression &lag)
    {
      const Expression now = Expression::variable(variables::t);
      return if_less(now, lag, equation.history.substitute(variables::t, now - lag),
                     exact_solution(equation).substitute(variables::t, now - lag));
    }

    Jet
    remembered(const Equation &equation, const MemoryTerm &memory, const unsigned int dimension)
    {
      Jet sum;
      add_image(
        exact_solution(equation),
        [&memory](const Expression &f) { return memory_integral(memory.kernel, f, memory.window); },
        dimension, sum);
      if (memory.window)
        add_image(
          equation.history,
          [&memory, window = *memory.window](const Expression &f) {
            return history_integral(memory.kernel, f, window);
          },
          dimension, sum);
      return sum;
    }

    /** The sum of @p form(coefficients, what they act on) over the terms that have an L. */
    template <typename Form>
    Expression
    sum_over_terms(const Equation &equation, const unsigned int dimension, const Form &form)
    {
      Expression sum = form(equation.coefficients, jet_of(exact_solution(equation), dimension));
      for (const DelayTerm &delay : equation.delays)
        sum = sum + form(delay.coefficients, jet_of(delayed(equation, delay.lag), dimension));
      for (const MemoryTerm &memory : equation.memories)
        sum = sum + form(memory.coefficients, remembered(equation, memory, dimension));
      return sum;
    }
  } // namespace

  Expression
  manufactured_source(const Equation &equation, const unsigned int dimension)
  {
    const auto apply_operator = [dimension](const Coefficients &coefficients, const Jet &u) {
      Expression result = coefficients.reaction * u.value - coefficients.diffusion * u.laplacian;
      for (unsigned int d = 0; d < dimension; ++d)
        result = result +
                 (coefficients.velocity[d] - coefficients.diffusion.derivative(variables::x + d)) *
                   u.gradient[d];
      return result;
    };

    const Expression &u = exact_solution(equation);
    Jet rate;
    if (equation.order == 1.)
      rate.value = u.derivative(variables::t);
    else
      add_image(
        u, [&equation](const Expression &f) { return caputo_derivative(f, equation.order); }, 0,
        rate);
    return (rate.value + sum_over_terms(equation, dimension, apply_operator))
      .with_origin(u.origin());
  }

  Expression
  exact_boundary_value(const Equation &equation,
                       const unsigned int dimension,
                       const BoundaryType type,
                       const Expression &robin_coefficient)
  {
    const auto normal_flux = [dimension](const Coefficients &coefficients, const Jet &u) {
      Expression slope;
      for (unsigned int d = 0; d < dimension; ++d)
        slope = slope + u.gradient[d] * Expression::variable(variables::normal + d);
      return coefficients.diffusion * slope;
    };

    const Expression &u = exact_solution(equation);
    if (type == BoundaryType::dirichlet)
      return u;
    const Expression flux = sum_over_terms(equation, dimension, normal_flux);
    return (type == BoundaryType::robin ? flux + robin_coefficient * u : flux)
      .with_origin(u.origin());
  }
} // namespace hereditas
