#include <hereditas/algebra/spectrum.h>
#include <hereditas/base/error.h>
#include <hereditas/space/space.h>
#include <hereditas/stability/amplification.h>

#include <cmath>
#include <limits>

namespace hereditas
{
  namespace
  {
    /** All eigenvalues are needed, and they cost the cube of their number. */
    constexpr std::size_t max_unknowns = 1100;

    /** The polynomial z^(m+1) + b z^m + c z + d. */
    struct Characteristic
    {
      unsigned int m;
      double b, c, d;

      /**
       * The Schur-Cohn test: the roots of a monic p lie in the unit disc if and only if |p(0)| < 1
       * and those of (p - p(0) p*) / z do, where p* has the coefficients of p in reverse. That
       * polynomial is again of this form, so each degree costs a few operations.
       */
      bool
      has_all_roots_within(const double radius) const
      {
        // The coefficients for z / radius. The power may overflow, which leaves a zero alone.
        const double power = std::pow(radius, -static_cast<double>(m));
        double upper = b / radius;
        double linear = c == 0. ? 0. : c * power;
        double constant = d == 0. ? 0. : d * power / radius;
        for (unsigned int degree = m + 1; degree > 1; --degree)
          {
            if (!(std::abs(constant) < 1.))
              return false;
            const double leading = 1. - constant * constant;
            const double next_upper = (upper - constant * linear) / leading;
            constant = (linear - constant * upper) / leading;
            upper = next_upper;
            linear = 0.;
          }
        return std::abs(upper + constant) < 1.;
      }

      /** The larger of @p inside and the largest modulus of a root, by bisection. */
      double
      largest_root_beyond(double inside) const
      {
        if (has_all_roots_within(inside))
          return inside;
        double outside = 1. + std::abs(b) + std::abs(c) + std::abs(d);
        while (outside - inside > 1e-14 * outside)
          {
            const double middle = (inside + outside) / 2.;
            (has_all_roots_within(middle) ? outside : inside) = middle;
          }
        return outside;
      }
    };

    void
    require(const bool condition, const std::string &origin, const std::string &what)
    {
      if (!condition)
        throw InputError(origin, "the spectral radius of the scheme needs " + what);
    }

    double
    constant_diffusion(const Problem &problem,
                       const Coefficients &coefficients,
                       const std::string &section)
    {
      for (const Expression &component : coefficients.velocity)
        require(component.is_zero(), problem.origin(section + "/Velocity"), "this to be 0");
      require(coefficients.reaction.is_zero(), problem.origin(section + "/Reaction"),
              "this to be 0");
      const std::optional<double> diffusion = coefficients.diffusion.constant_value();
      require(diffusion.has_value(), problem.origin(section + "/Diffusion"), "a constant here");
      return diffusion.value_or(0.);
    }

    /** The distinct eigenvalues of M^-1 A: Arnoldi's method, run to its end, finds them all. */
    std::vector<double>
    laplace_eigenvalues(const Space &space)
    {
      const std::unique_ptr<Assembler> assembler = space.make_assembler(0, false);
      SparseMatrix mass_matrix(space.pattern), stiffness_matrix(space.pattern);
      assembler->add_matrix({0., {}, 1.}, 0., {}, mass_matrix);
      assembler->add_matrix({1., {}, 0.}, 0., {}, stiffness_matrix);
      const MatrixSum mass(mass_matrix), stiffness(stiffness_matrix);

      LinearSolver solver = space.make_solver();
      std::vector<double> eigenvalues;
      for (const std::complex<double> lambda :
           quotient_ritz_values(solver, stiffness, mass, mass, space.layout().n_global(), 1e-13))
        eigenvalues.push_back(lambda.real());
      return eigenvalues;
    }
  } // namespace

  Amplification::Amplification(const Problem &problem)
  {
    if (!problem.fields.empty())
      require(false, problem.fields.front().origin, "the subsection Equation");
    const Space space(problem);
    const Equation &equation = problem.equation;
    require(equation.order == 1., problem.origin("Equation/Time derivative order"), "the order 1");
    require(equation.delays.size() == 1 && equation.memories.empty() &&
              !equation.source.depends_on_solution(),
            problem.origin("Equation/Source"), "one delay, no memory, and a source free of u");
    const std::string section = "Equation/Delay " + std::to_string(equation.delays[0].number);
    a1 = constant_diffusion(problem, equation.coefficients, "Equation");
    a2 = constant_diffusion(problem, equation.delays[0].coefficients, section);
    lag = equation.delays[0].lag.constant_value().value_or(0.);
    require(lag > 0., problem.origin(section + "/Lag"), "a positive constant here");

    for (const Space::Boundary &part : space.fields[0].boundaries)
      require(part.condition.type == BoundaryType::dirichlet, part.condition.origin,
              "Dirichlet conditions");
    require(problem.element.family != Family::dual_bernstein, problem.origin("Element/Family"),
            "a Galerkin method");
    require(space.layout().n_global() <= max_unknowns, problem.origin("Mesh/Cells"),
            "at most " + std::to_string(max_unknowns) + " unknowns");
    eigenvalues = laplace_eigenvalues(space);
    require(!eigenvalues.empty(), problem.origin("Mesh/Cells"), "an unknown inside the domain");
  }

  double
  Amplification::spectral_radius(const double theta, const unsigned int m) const
  {
    double radius = std::numeric_limits<double>::min();
    for (const double lambda : eigenvalues)
      {
        const double q = lambda * lag / m;
        const double leading = 1. + theta * a1 * q;
        const Characteristic polynomial{m, ((1. - theta) * a1 * q - 1.) / leading,
                                        theta * a2 * q / leading, (1. - theta) * a2 * q / leading};
        radius = polynomial.largest_root_beyond(radius);
      }
    return radius;
  }
} // namespace hereditas
