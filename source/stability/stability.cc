#include <hereditas/base/error.h>
#include <hereditas/stability/stability.h>
#include <hereditas/study/shape_parameter.h>
#include <hereditas/time/forward_euler.h>
#include <hereditas/time/step_control.h>

#include <cmath>

#include "characteristic_findings.h"
#include "stability_operators.h"

namespace hereditas
{
  namespace
  {
    using namespace characteristic;

    /** The numbers of unknowns up to which each dense method takes seconds. */
    namespace most_unknowns
    {
      constexpr std::size_t coupled = 200;
      constexpr std::size_t unsymmetric = 1200;
      constexpr std::size_t symmetric = 3000;

      /** Above this, the extreme eigenvalues are tried first. */
      constexpr std::size_t quickly = 1000;
    } // namespace most_unknowns

    [[noreturn]] void
    refuse(const std::string &origin, const std::string &what)
    {
      throw InputError(origin, "--stability cannot analyse " + what);
    }

    void
    require_constant(const Expression &formula, const std::string &what)
    {
      if (!formula.constant_value())
        refuse(formula.origin(), what + " that varies; put a typical value in its place");
    }

    void
    require_constant(const Coefficients &coefficients)
    {
      for (const Expression &formula :
           {coefficients.diffusion, coefficients.velocity[0], coefficients.velocity[1],
            coefficients.velocity[2], coefficients.reaction})
        require_constant(formula, "a coefficient");
    }

    /** The problem without its data, and with a linear source moved into the reactions. */
    Problem
    homogeneous(Problem problem)
    {
      if (!problem.fields.empty())
        refuse(problem.fields.front().origin,
               "Field subsections; it needs the subsection Equation");
      Equation &equation = problem.equation;
      if (equation.order < 1.)
        refuse(problem.origin("Equation/Time derivative order"),
               "a Caputo derivative; it needs the order 1");
      if (!equation.memories.empty())
        refuse(equation.memories.front().kernel.origin(),
               "a memory term; it knows discrete delays only");

      const Expression feedback = separate(equation.source, INFINITY).remainder;
      const auto absorb = [&](const Variable variable, Coefficients &coefficients) {
        require_constant(coefficients);
        if (!feedback.depends_on(variable))
          return;
        if (!feedback.is_smooth() || !feedback.derivative(variable).constant_value())
          refuse(problem.origin("Equation/Source"),
                 "a source that is not linear in the solution with constant factors; linearise it "
                 "about a steady state, and give the factors as Reaction. Terms without the "
                 "solution can be left out");
        coefficients.reaction = coefficients.reaction - feedback.derivative(variable);
      };
      absorb(variables::u, equation.coefficients);
      for (std::size_t k = 0; k < equation.delays.size(); ++k)
        {
          require_constant(equation.delays[k].lag, "a lag");
          absorb(variables::first_past + k, equation.delays[k].coefficients);
        }
      equation.source = 0.;
      for (BoundaryPart &part : problem.boundary)
        {
          require_constant(part.coefficient, "a coefficient");
          part.value = 0.;
        }
      return problem;
    }

    std::vector<Mode>
    modes_of(const StabilityOperators &operators, const std::vector<Complex> &eigenvalues)
    {
      std::vector<Mode> modes;
      for (const Complex eigenvalue : eigenvalues)
        if (eigenvalue.imag() >= 0.)
          {
            std::vector<Complex> factors;
            for (const StabilityOperators::Share &share : operators.shares)
              factors.push_back(share.common * eigenvalue + share.mass);
            modes.push_back({factors.front(), {factors.begin() + 1, factors.end()}});
          }
      return modes;
    }

    /**
     * With one delay, the real coefficients whose roots lie left of a given line are a convex set,
     * so the two ends of the spectrum decide. With more, they do unless a value between them wins.
     */
    std::optional<Findings>
    analyze_extremes(const StabilityOperators &operators, const std::vector<double> &lags)
    {
      const auto [least, largest] = operators.extreme_eigenvalues();
      const Findings findings = analyze(modes_of(operators, {least, largest}), lags);
      if (lags.size() <= 1)
        return findings;
      std::vector<Complex> between;
      for (int i = 1; i <= 400; ++i)
        between.emplace_back(least + (largest - least) * std::pow(10., -i / 40.));
      if (rightmost_root(modes_of(operators, between), lags).value.real() >
          findings.root.value.real() + 1e-7 * findings.root.scale)
        return std::nullopt;
      return findings;
    }

    void
    require_size(const Problem &problem, const StabilityOperators &operators)
    {
      const bool coupled = operators.coupled();
      const std::size_t most = coupled               ? most_unknowns::coupled :
                               operators.symmetric() ? most_unknowns::symmetric :
                                                       most_unknowns::unsymmetric;
      if (operators.n_unknowns > most)
        refuse(problem.origin(problem.mesh.file.empty() ? "Mesh/Cells" : "Mesh/File"),
               std::to_string(operators.n_unknowns) + " unknowns, but at most " +
                 std::to_string(most) + ", when " +
                 (coupled ? "diffusion, velocity and Robin coefficients are not in the same "
                            "proportion in every term" :
                  operators.symmetric() ? "it needs every eigenvalue" :
                                          "there is a velocity") +
                 "; use a coarser mesh or a lower degree");
    }

    Findings
    find_roots(const Problem &problem, const StabilityOperators &operators, Stability &stability)
    {
      std::vector<double> lags;
      for (const DelayTerm &delay : problem.equation.delays)
        lags.push_back(delay.lag.at_time(0.));

      const bool coupled = operators.coupled();
      if (!coupled && operators.n_unknowns > most_unknowns::quickly && operators.semidefinite())
        if (const std::optional<Findings> findings = analyze_extremes(operators, lags))
          {
            stability.method = Stability::Method::extreme_modes;
            return *findings;
          }

      require_size(problem, operators);
      stability.method = coupled ? Stability::Method::coupled : Stability::Method::all_modes;
      const auto analyze_dense = [&](const bool transposed) {
        return coupled ? analyze(CoupledSystem(operators.dense_operators(transposed)), lags) :
                         analyze(modes_of(operators, operators.eigenvalues(transposed)), lags);
      };
      const Findings findings = analyze_dense(false);
      // Strong convection makes eigenvalues so sensitive that rounding errors move them far.
      if (!operators.symmetric())
        if (const double shift =
              std::abs((analyze_dense(true).root.value - findings.root.value).real());
            shift > 1e-6 * (std::abs(findings.root.value.real()) + findings.root.scale))
          stability.rounding_error = shift;
      return findings;
    }
  } // namespace

  Stability
  analyze_stability(const Problem &posed)
  try
    {
      Problem problem = homogeneous(posed);
      Log quiet(true);
      problem.element = choose_shape_parameter(posed, quiet).element;
      const Space space(problem);
      const System system(space);
      const StabilityOperators operators(space, system);
      if (operators.n_unknowns == 0)
        refuse(problem.origin("Mesh/Cells"),
               "a mesh whose unknowns all lie on Dirichlet boundaries; use more cells");

      Stability stability;
      stability.n_unknowns = operators.n_unknowns;
      const Findings findings = find_roots(problem, operators, stability);
      const double rate = findings.root.value.real(), frequency = findings.root.value.imag();
      // A double root is known to half the digits only.
      const double negligible = 1e-7 * findings.root.scale;
      stability.rightmost_root = {rate + 0.,
                                  std::abs(frequency) > negligible ? std::abs(frequency) : 0.};
      if (findings.root.bound - rate > negligible)
        stability.unsearched_width = findings.root.bound - rate;

      using Verdict = Stability::Verdict;
      // Rounding errors spread sensitive eigenvalues outwards, and so make them look less stable.
      const double lowest = rate - 10. * stability.rounding_error;
      const double highest = rate + stability.rounding_error + stability.unsearched_width;
      const double margin = findings.stable_for_every_lag ? 0. : negligible;
      stability.verdict = lowest > negligible ? Verdict::unstable :
                          highest < -margin   ? Verdict::stable :
                          lowest != highest   ? Verdict::undecided :
                                                Verdict::marginal;
      stability.stable_for_every_lag =
        findings.stable_for_every_lag && stability.verdict == Verdict::stable;
      stability.critical_lag = findings.critical_lag;
      if (stability.verdict != Verdict::unstable)
        stability.forward_euler_step = stability.stable_for_every_lag ?
                                         findings.forward_euler_limit :
                                         forward_euler_limit(space, system, problem.time.end_time);
      return stability;
    }
  catch (const FormulaError &error)
    {
      throw InputError(error.what());
    }
  catch (const dense::Failure &failure)
    {
      throw RunError(std::string("the stability analysis failed: ") + failure.what() +
                     "; try a lower degree");
    }
} // namespace hereditas
