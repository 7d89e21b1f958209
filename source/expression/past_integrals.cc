#include <hereditas/base/format.h>
#include <hereditas/expression/past_integrals.h>
#include <hereditas/expression/switches.h>

#include <algorithm>
#include <cmath>

#include "build.h"
#include "graded_quadrature.h"
#include "special_functions.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    // The integrands need two more variables, and borrow those that f and a kernel cannot use.
    constexpr Variable past_time = variables::h, reference_value = variables::u;

    /** A moment of the past. Age and time are both kept, as either may be too small to recover. */
    struct Moment
    {
      double age, time;
    };

    /** find_switches(), asked again only when the interval has outgrown a power of two. */
    class SwitchTable
    {
    public:
      SwitchTable(Expression formula, const Variable variable)
        : formula(std::move(formula))
        , variable(variable)
      {
      }

      /** The switches strictly between @p lower and @p upper at the time @p now. */
      std::vector<double>
      between(const double lower, const double upper, const double now)
      {
        if (formula.is_smooth())
          return {};

        const bool moves = variable != variables::t && formula.depends_on(variables::t);
        const std::array<double, 3> wanted{-power_of_two_above(-lower), power_of_two_above(upper),
                                           moves ? now : 0.};
        if (searched != wanted)
          switches = find_switches(moves ? formula.substitute(variables::t, now) : formula,
                                   variable, wanted[0], wanted[1]);
        searched = wanted;

        std::vector<double> positions;
        for (const Switch &found : switches)
          if (lower < found.position && found.position < upper)
            positions.push_back(found.position);
        return positions;
      }

    private:
      static double
      power_of_two_above(const double value)
      {
        return value > 0. ? std::exp2(std::ceil(std::log2(value))) : 0.;
      }

      Expression formula;
      Variable variable;
      std::array<double, 3> searched{};
      std::vector<Switch> switches;
    };

    /** Adds the integral of a formula in age and past_time between consecutive @p moments. */
    void
    integrate(const Expression &integrand,
              Arguments arguments,
              std::vector<Moment> moments,
              GradedQuadrature &quadrature)
    {
      std::sort(moments.begin(), moments.end(), [](const Moment a, const Moment b) {
        return std::pair(a.age, b.time) < std::pair(b.age, a.time);
      });

      std::vector<double> ages, times;
      for (std::size_t piece = 1; piece < moments.size(); ++piece)
        {
          const Moment young = moments[piece - 1], old = moments[piece];
          const double length =
            old.age < std::abs(young.time) ? old.age - young.age : young.time - old.time;

          // Rounding must not carry a point onto a switch, where the other branch may hold.
          const Moment youngest{std::nextafter(young.age, infinity),
                                std::nextafter(young.time, -infinity)};
          const Moment oldest{std::nextafter(old.age, -infinity),
                              std::nextafter(old.time, infinity)};
          const auto half = [&](const Moment end, const double direction) {
            return [&, end, direction](const double *r, const std::size_t n, double *values) {
              ages.resize(n);
              times.resize(n);
              for (std::size_t i = 0; i < n; ++i)
                {
                  ages[i] =
                    std::min(std::max(end.age + direction * r[i], youngest.age), oldest.age);
                  times[i] =
                    std::min(std::max(end.time - direction * r[i], oldest.time), youngest.time);
                }
              arguments.set_array(variables::age, ages.data()).set_array(past_time, times.data());
              integrand.evaluate(arguments, n, values);
            };
          };
          quadrature.add(half(young, 1.), length / 2);
          quadrature.add(half(old, -1.), length / 2);
        }
    }

    Expression
    in_the_past(const Expression &f)
    {
      return f.substitute(variables::t, Expression::variable(past_time));
    }

    /** The part of a memory integral that lies between two times. */
    class Memory
    {
    public:
      Memory(const Expression &kernel,
             const Expression &f,
             const double window,
             const double earliest,
             const double latest)
        : integrand(kernel * in_the_past(f))
        , kernel_switches(kernel, variables::age)
        , switches(f, variables::t)
        , window(window)
        , earliest(earliest)
        , latest(latest)
      {
      }

      void
      operator()(const Arguments &point, GradedQuadrature &quadrature)
      {
        const double now = point.value(variables::t);
        const auto of_time = [now](const double time) { return Moment{now - time, time}; };
        const auto of_age = [now](const double age) { return Moment{age, now - age}; };

        const Moment young = of_time(std::min(now, latest));
        const Moment old = now - earliest < window ? of_time(earliest) : of_age(window);
        if (young.age >= old.age)
          return;

        std::vector<Moment> moments{young, old};
        for (const double time : switches.between(old.time, young.time, now))
          moments.push_back(of_time(time));
        for (const double age : kernel_switches.between(young.age, old.age, now))
          moments.push_back(of_age(age));
        integrate(integrand, point, moments, quadrature);
      }

    private:
      Expression integrand;
      SwitchTable kernel_switches, switches;
      double window, earliest, latest;
    };

    /** The integral of f'(t - age) w(age), with w(age) = age^-order / gamma(1 - order). */
    class Caputo
    {
    public:
      Caputo(const Expression &f, const double order)
        : f(f)
        , slope(f.derivative(variables::t))
        , switches(f, variables::t)
        , order(order)
      {
        const Expression age = Expression::variable(variables::age);
        weight = age.with_graph(make(Operation::power, {age.graph(), number(-order)})) /
                 std::tgamma(1. - order);
        direct = in_the_past(slope) * weight;
        by_parts = (Expression::variable(reference_value) - in_the_past(f)) / age * weight * order;
      }

      void
      operator()(Arguments point, GradedQuadrature &quadrature)
      {
        const double now = point.value(variables::t);
        if (now <= 0.)
          {
            quadrature.add(limit_at_start(point));
            return;
          }

        std::vector<Moment> moments{{now, 0.}};
        for (const double time : switches.between(0., now, now))
          moments.push_back({now - time, time});

        // The slope is free of the cancellation in differences of f, but it misses jumps and what
        // a power like t^0.05 does in the first instant.
        const double first_value = value(f, point, variables::t, 0.);
        const double first_change = value(f, point, variables::t, 1e-80 * now) - first_value;
        const Moment present{0., now};
        if (moments.size() == 1 &&
            std::abs(first_change) <= 1e-16 * std::abs(value(f, point, variables::t, now)))
          {
            integrate(direct, point, {present, moments[0]}, quadrature);
            return;
          }

        // So before the middle of the last smooth piece, integrate (f - f(middle))' w by parts.
        const double half = moments.back().age / 2;
        const Moment middle{half, now - half};
        const double middle_value = value(f, point, variables::t, middle.time);
        quadrature.add((middle_value - first_value) * value(weight, point, variables::age, now));
        integrate(direct, point, {present, middle}, quadrature);
        moments.push_back(middle);
        integrate(by_parts, point.set(reference_value, middle_value), moments, quadrature);
      }

    private:
      static double
      value(const Expression &formula,
            Arguments point,
            const Variable variable,
            const double position)
      {
        double result = 0.;
        formula.evaluate(point.set(variable, position), 1, &result);
        return result;
      }

      /** The limit of gamma(order) t^(1 - order) f'(t) if that settles, otherwise zero. */
      double
      limit_at_start(const Arguments &point) const
      {
        const auto estimate = [&](const double time) {
          return std::tgamma(order) * value(slope, point, variables::t, time) *
                 (time / std::pow(time, order));
        };
        const double nearer = estimate(1e-300), further = estimate(1e-280);
        return std::abs(nearer - further) < 2e-3 * std::abs(nearer) ? nearer : 0.;
      }

      Expression f, slope, weight, direct, by_parts;
      SwitchTable switches;
      double order;
    };

    /** The opaque formula that @p rule computes point by point from @p ingredients. */
    template <typename Rule>
    Expression
    as_formula(const std::string &name, Rule rule, const Expression &ingredients)
    {
      struct State
      {
        explicit State(Rule rule)
          : rule(std::move(rule))
        {
        }

        Rule rule;
        std::mutex mutex;
        double last_time = not_a_number, last_value = 0.;
      };

      std::vector<Variable> dependencies = ingredients.graph()->dependencies;
      dependencies.push_back(variables::t);
      const bool in_time_alone = !ingredients.depends_on_position();

      const auto callback = [state = std::make_shared<State>(std::move(rule)), dependencies,
                             in_time_alone](const Arguments &arguments, const std::size_t n,
                                            double *values) {
        const std::lock_guard lock(state->mutex);
        for (std::size_t i = 0; i < n; ++i)
          {
            const double now = arguments.value(variables::t, i);
            if (!in_time_alone || now != state->last_time)
              {
                Arguments point;
                for (const Variable variable : dependencies)
                  point.set(variable, arguments.value(variable, i));
                // One integral for all points can afford a closer look.
                GradedQuadrature quadrature(in_time_alone ? 8 : 1);
                state->rule(point, quadrature);
                state->last_time = now;
                state->last_value = quadrature.sum();
              }
            values[i] = state->last_value;
          }
      };
      return Expression::opaque(name, dependencies, callback, ingredients)
        .with_origin(ingredients.origin());
    }

    Expression
    memory_formula(const std::string &name,
                   const Expression &kernel,
                   const Expression &f,
                   const double window,
                   const double earliest,
                   const double latest)
    {
      if (kernel.is_zero() || f.is_zero())
        return 0.;

      // The integral has a kink whenever a switch, or t = 0, passes an end of the window.
      const Expression now = Expression::variable(variables::t);
      Expression ingredients = f + kernel.substitute(variables::age, now);
      if (std::isfinite(window))
        ingredients = ingredients + f.substitute(variables::t, now - window) +
                      now.with_graph(make(Operation::abs, {(now - window).graph()}));

      return as_formula(name + "(" + kernel.text() + ", " + f.text() + ", " + exact_text(window) +
                          ")",
                        Memory(kernel, f, window, earliest, latest), ingredients);
    }
  } // namespace

  Expression
  caputo_derivative(const Expression &f, const double order)
  {
    if (order == 1. || !f.depends_on(variables::t))
      return f.derivative(variables::t);
    return as_formula("caputo(" + exact_text(order) + ", " + f.text() + ")", Caputo(f, order), f);
  }

  Expression
  memory_integral(const Expression &kernel, const Expression &f, const std::optional<double> window)
  {
    return memory_formula("memory", kernel, f, window.value_or(infinity), 0., infinity);
  }

  Expression
  history_integral(const Expression &kernel, const Expression &f, const double window)
  {
    return memory_formula("history", kernel, f, window, -infinity, 0.);
  }
} // namespace hereditas
