#include <gtest/gtest.h>

#include <cmath>

#include "equations.h"

namespace hereditas::equations
{
  namespace
  {
    using Kind = Reading::Kind;
    using Start = FieldModel::Start;

    TEST(Terms, AreSortedIntoLinearLoadAndNonlinear)
    {
      const Model model = model_of(
        {"dt(u) + dot([2, 3], grad(u)) = 0.5*(laplace(u) - 4*u + t) + u*(1 - u(t - 1))"}, 2);
      const FieldModel &u = model.fields[0];
      const Form form = form_of(model, 0, Kind::value, 0);
      EXPECT_EQ(form.diffusion.constant_value(), 0.5);
      EXPECT_TRUE(form.tensor[0][0].is_zero());
      EXPECT_EQ(form.velocity[1].constant_value(), 3.);
      EXPECT_EQ(form.reaction.constant_value(), 2.);
      EXPECT_EQ(form_of(model, 0, Kind::rate, 0).reaction.constant_value(), 1.);
      EXPECT_EQ(value(u.load.value, 0., 3.), 1.5);
      EXPECT_EQ(u.nonlinear.value.text(), "u*(1 - u(t - 1))");
      EXPECT_EQ(u.nonlinear.value.origin(), "case.prm:3: Field u/Equation");
      EXPECT_EQ(model.atoms.size(), 3U);
      EXPECT_EQ(u.flux_text, "0.5*grad(u)");
    }

    TEST(Terms, KeepTheRowsOfATensorAndTheDrift)
    {
      const Form form = form_of(model_of({"dt(u) = div([[1, 2], [-2, 4]]*grad(u) - [5, 6]*u)"}, 2),
                                0, Kind::value, 0);
      EXPECT_EQ(form.tensor[0][1].constant_value(), 2.);
      EXPECT_EQ(form.tensor[1][0].constant_value(), -2.);
      EXPECT_EQ(form.drift[1].constant_value(), -6.);
    }

    TEST(Terms, IntegrateAFactorByParts)
    {
      // a u'' = (a u')' - a' u'
      const Form form = form_of(model_of({"dt(u) = laplace(u)/(1 + x)"}), 0, Kind::value, 0);
      EXPECT_DOUBLE_EQ(value(form.diffusion, 1., 0.), 0.5);
      EXPECT_DOUBLE_EQ(value(form.velocity[0], 1., 0.), -0.25);
    }

    TEST(Flux, HasItsSignFromTheRateOrTheDiffusionOrTheField)
    {
      const std::vector<std::array<std::string, 2>> cases{
        {"dt(u) = 2*laplace(u)", "2*grad(u)"},
        {"2*laplace(u) = 3*dt(u)", "2*grad(u)"},
        {"-dt(u, 0.5) + 7*dt(u) = laplace(u)", "grad(u)"},
        {"laplace(u) - (1 + u^2)*dt(u) = 0", "grad(u)"},
        {"laplace(u) = dt(u^3)", "grad(u)"},
        {"memory(-age^-0.5, dt(u)) + laplace(u) = 0", "grad(u)"},
        {"laplace(u) = dt(u, 2) - dt(u)", "grad(u)"},
        {"laplace(u) + u = 1", "grad(u)"},
        {"1 = laplace(u)", "grad(u)"},
        {"laplace(u(t - 1)) = u", "grad(u(t - 1))"},
        {"dt(u) = dx(dx(u)) - dx(u^2)", "grad(u)"},
        {"dt(u) = dx(u*dx(x^2))", "[u*(2*x)]"}};
      for (const auto &[equation, flux] : cases)
        EXPECT_EQ(model_of({equation}).fields[0].flux_text, flux) << equation;
    }

    TEST(Readings, AreSharedAndHaveConstantLags)
    {
      const Model model =
        model_of({"dt(u) = u(t - 1) + v(-1 + t) + u(t)", "dt(v) = v(t - 0.5 - 0.5)"});
      ASSERT_EQ(model.readings.size(), 3U);
      for (const Reading &reading : model.readings)
        EXPECT_EQ(reading.lag.constant_value(), reading.kind == Kind::delay ? 1. : 0.);
    }

    TEST(Readings, ComposeWhereTheyCan)
    {
      for (const char *term :
           {"dt(u(t/2))", "memory(exp(-age), x*dt(laplace(u)), 1)", "dt(u(t/2)^2)"})
        {
          const Model model = model_of({std::string("dt(u) = ") + term});
          EXPECT_TRUE(model.point_atoms.empty()) << term;
          EXPECT_TRUE(std::any_of(model.readings.begin(), model.readings.end(),
                                  std::mem_fn(&Reading::of_rate)))
            << term;
        }
    }

    TEST(Readings, LeaveTheRestToOnePointAtom)
    {
      const Model model = model_of({"dt(u) = memory(exp(-age), 3*u + t*u^2 + u^3 + 1)"});
      EXPECT_EQ(form_of(model, 0, Kind::memory, 0).reaction.constant_value(), -3.);
      ASSERT_EQ(model.point_atoms.size(), 1U);
      EXPECT_EQ(
        value(model.point_atoms[0].integrand, 0., 2., Arguments().set(model.atoms[0].variable, 5.)),
        175.);
      EXPECT_NEAR(value(model.fields[0].load.value, 0., 2.), 1. - std::exp(-2.), 1e-12);

      const Model delayed = model_of({"dt(u) = dt(u(t/2), 0.5)"});
      ASSERT_EQ(delayed.point_atoms.size(), 1U);
      EXPECT_EQ(delayed.readings[delayed.point_atoms[0].reading].lag.at_time(3.), 1.5);
      EXPECT_EQ(delayed.point_atoms[0].integrand.text(), "dt(u, 0.5)");
    }

    TEST(Start, FollowsFromTheTimeDerivatives)
    {
      const std::vector<std::tuple<std::string, Start, double>> cases{
        {"dt(u + u^3, 0.3) = 1", Start::given, 0.3},
        {"memory(exp(-age)*age^-0.4, dt(u)) = 1", Start::given, 0.4},
        {"memory(exp(-age), dt(u)) = u", Start::constrained, 0.},
        {"u = dt(u(t - 1))", Start::solved, 0.},
        {"0*dt(u, 2) + dt(u) = 1", Start::given, 1.}};
      for (const auto &[equation, start, order] : cases)
        {
          const Model model = model_of({equation});
          EXPECT_EQ(model.fields.size(), 1U) << equation;
          EXPECT_EQ(model.fields[0].start, start) << equation;
          EXPECT_NEAR(model.fields[0].order, order, 1e-9) << equation;
          EXPECT_EQ(model.fields[0].history.has_value(), start != Start::solved) << equation;
        }
    }

    TEST(SecondOrder, GivesTheEquationToTheRate)
    {
      Problem problem = problem_of({"dt(u, 1.7) + 3*dt(u) = laplace(u)"});
      problem.fields[0].history = formula("x*abs(t)");
      problem.fields[0].boundary = {condition(BoundaryType::dirichlet, "t^2"),
                                    condition(BoundaryType::robin, "5", "2")};
      problem.fields[0].boundary[1].part.id = 1;
      const Model model = make_model(problem);
      ASSERT_EQ(model.fields.size(), 2U);
      const FieldModel &u = model.fields[0], &rate = model.fields[1];
      EXPECT_EQ(rate.rate_of, 0U);
      EXPECT_EQ(rate.order, 0.7);
      EXPECT_EQ(value(rate.initial_value, 0.5, 0.), -0.5);
      EXPECT_EQ(form_of(model, 0, Kind::value, 1).reaction.constant_value(), -1.);
      EXPECT_EQ(form_of(model, 1, Kind::value, 1).reaction.constant_value(), 3.);
      EXPECT_EQ(form_of(model, 1, Kind::value, 0).diffusion.constant_value(), 1.);
      EXPECT_EQ(u.boundary[0].value.at_time(3.), 9.);
      EXPECT_EQ(rate.boundary[0].value.at_time(3.), 6.);
      EXPECT_TRUE(u.boundary[1].value.is_zero());
      EXPECT_EQ(rate.boundary[1].type, BoundaryType::neumann);
      EXPECT_EQ(rate.boundary[1].value.text(), "5 - 2*u");
      EXPECT_EQ(u.flux_text, "grad(u)");
    }

    TEST(SecondOrder, OfAnotherFieldIsSolvedFor)
    {
      const Model model = model_of({"dt(u) = -u", "dt(v) = dt(dt(u))"});
      ASSERT_EQ(model.fields.size(), 3U);
      EXPECT_EQ(model.fields[2].start, Start::solved);
      EXPECT_EQ(form_of(model, 2, Kind::rate, 0).reaction.constant_value(), -1.);
      EXPECT_EQ(form_of(model, 1, Kind::rate, 2).reaction.constant_value(), -1.);
    }

    TEST(Boundary, IsClosedWithoutDerivativesInSpace)
    {
      Problem problem = problem_of({"dt(u) = div([x^2]) - u"});
      const FieldModel u = make_model(problem).fields[0];
      EXPECT_EQ(u.boundary[0].type, BoundaryType::neumann);
      EXPECT_EQ(value(u.load.value, 3., 0.), 6.);

      problem = problem_of({"dt(u) = 0*laplace(u) - u"});
      problem.fields[0].has_own_boundary = true;
      EXPECT_EQ(make_model(problem).warnings.size(), 1U);
      problem.fields[0].equation.text = "dt(u) = -u";
      EXPECT_NE(refusal(problem).find("takes no boundary conditions"), std::string::npos);
    }

    TEST(StreamlineDiffusion, GetsTheDivergenceOfANonlinearFlux)
    {
      EXPECT_FALSE(model_of({"dt(u) = div([u^2])"}).fields[0].nonlinear_divergence);
      const Model model = model_of({"dt(u) + dx(u) = div([x*u^2])"});
      Arguments arguments;
      for (const Atom &atom : model.atoms)
        arguments.set(atom.variable, atom.directions.empty() ? 3. : 5.);
      EXPECT_EQ(value(model.fields[0].nonlinear_divergence.value_or(0.), 2., 0., arguments),
                -(9. + 2. * 2. * 3. * 5.));
    }

    TEST(Warnings, AreForTheOwnPresentDiffusionOnly)
    {
      for (const char *equation :
           {"dt(u) + laplace(u) = 0", "dt(u) = (x - 0.5)*laplace(u)",
            "dt(u) = div([[1, 2], [2, 1]]*grad(u))", "dt(u, 2) = -laplace(u)"})
        EXPECT_EQ(model_of({equation}, 2).warnings.size(), 1U) << equation;
      for (const char *equation :
           {"dt(u) = -laplace(v)", "dt(u) = -laplace(u(t - 1))", "u = -laplace(u)",
            "dt(u) = div([[0.1, 0.3], [0.3, 0.9]]*grad(u))", "dt(u) = div(u*grad(u))"})
        EXPECT_EQ(model_of({equation, "dt(v) = u"}, 2).warnings.size(), 0U) << equation;
    }

    TEST(Names, MayBeThoseOfFunctions)
    {
      Problem problem = problem_of({"dt(gamma) = gamma(4)*gamma(t - at) + dx*dx(gamma)"});
      problem.fields[0].name = "gamma";
      problem.constants = {{"at", 1.}, {"dx", 2.}};
      const Model model = make_model(problem);
      EXPECT_DOUBLE_EQ(value(form_of(model, 0, Kind::delay, 0).reaction, 0., 0.), -6.);
      EXPECT_EQ(form_of(model, 0, Kind::value, 0).velocity[0].constant_value(), -2.);
    }

    double
    window_of(const Problem &problem)
    {
      for (const Reading &reading : make_model(problem).readings)
        if (reading.window_is_endless)
          return reading.window.value_or(0.);
      return 0.;
    }

    TEST(EndlessWindow, EndsWhereTheTailIsNegligible)
    {
      // The tail must be 1e-9 of the whole.
      const std::vector<std::tuple<std::string, std::string, double>> cases{
        {"exp(-age)", "1", std::log(1e9)},
        {"exp(-age)", "exp(-t/2)", 2. * std::log(1e9)},
        {"(1 + age)^-3", "1e-9", std::sqrt(1e9)},
        {"1", "0", 2.}};
      for (const auto &[kernel, history, least] : cases)
        {
          Problem problem = problem_of({"dt(u) = memory(" + kernel + ", u, infinity)"});
          problem.fields[0].history = formula(history);
          EXPECT_GE(window_of(problem), least) << kernel << ", " << history;
          EXPECT_LE(window_of(problem), 1.25 * least) << kernel << ", " << history;
        }
      // The history of v is not its first guess of 0.
      EXPECT_GE(window_of(problem_of({"dt(u) = memory(exp(-age), v, infinity)", "v = 1"})),
                std::log(1e9));
    }
  } // namespace
} // namespace hereditas::equations
