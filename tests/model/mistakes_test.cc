#include <gtest/gtest.h>

#include "equations.h"

namespace hereditas::equations
{
  namespace
  {
    void
    expect_refusal(const Problem &problem, const std::string &cause)
    {
      const std::string message = refusal(problem);
      EXPECT_NE(message.find(cause), std::string::npos) << message;
    }

    TEST(Mistakes, AreMarkedAtTheirPlace)
    {
      // The mark belongs under the character after '@'.
      const std::vector<std::array<std::string, 2>> cases{
        {"dt(u) = @u(1 - u)", "'*' is missing"},
        {"dt(u) = 2@u", "for a product write '2*u'"},
        {"dt(u) = @u(x, t)", "present position"},
        {"dt(u) = @u(t + 1)", "future"},
        {"dt(u) = @u(t^2)", "future"},
        {"dt(u) = @dx(laplace(u))", "third derivative"},
        {"dt(u) = @laplace(dx(u))", "third derivative"},
        {"dt(u) = laplace(u)@^2", "not linear in a second derivative"},
        {"dt(u) = dx(u)@*laplace(u)", "must not hold a derivative"},
        {"dt(u) = u + @grad(u)", "a vector, where a number belongs"},
        {"dt(u) = div(@u)", "a number, where a vector belongs"},
        {"dt(u) = grad(u)@*grad(u)", "dot(F, G)"},
        {"dt(u) = div(@[u, u, u])", "need 2 entries"},
        {"dt(u) = div(@[u, u)", "never closed"},
        {"dt(u) = @dz(u)", "Dimension = 2"},
        {"dt(u) = @laplce(u)", "did you mean 'laplace'"},
        {"dt(u) = @U", "did you mean 'u'"},
        {"dt(u) = @integral(u)", "not supported yet"},
        {"dt(u) - u@", "'=' between them"},
        {"dt(u) = u @= 1", "only one '='"},
        {"dt(u) = if(x < 0.5, 1, 2)@*laplace(u)", "div(a*grad(u))"},
        {"dt(u) = laplace(u)@/if(u > 300, 1, 2)", "div(a*grad(u))"},
        {"dt(u) = (1 + ((x - 0.3)^2 + (y - 0.6)^2 < 1e-6))@*laplace(u)", "div(a*grad(u))"},
        {"dt(u) = @dx(floor(4*x)*u)", "jumps in space"},
        {"@dt(heaviside(t - 1)*u) = 1", "jumps in time"},
        {"dt(u, @2.5) = u", "at most 2"},
        {"dt(u, @t) = u", "constant"},
        {"@dt(dt(u, 2)) = u", "the highest is 2"},
        {"dt(u) = memory(@x, u)", "a formula in age and t"},
        {"dt(u) = memory(1@/age, u)", "cannot be integrated"},
        {"dt(u) = memory(1, @age*u)", "only the kernel"},
        {"dt(u) = memory(1, u, @0)", "must be positive"},
        {"dt(u) = @memory(1, memory(1, u, 1), 1)", "not known before t = 0"},
        {"dt(u) = @memory(1/(1 + age), 1, infinity)", "does not converge"},
        {"dt(u) @= u*manufactured", "a term of its own"},
        {"dt(u) @= manufactured", "needs Field u/Exact solution"},
        {"u(t - 1) @= 1", "not determined"}};
      for (const auto &[marked, cause] : cases)
        {
          const std::size_t mark = marked.find('@');
          const std::string text = std::string(marked).erase(mark, 1);
          const Problem problem = problem_of({text}, 2);
          expect_refusal(problem, "case.prm:3: Field u/Equation: ");
          expect_refusal(problem, cause);
          expect_refusal(problem, "\n    " + text + "\n    " + std::string(mark, ' ') + "^");
        }
    }

    TEST(Mistakes, AreNotFoundInKinks)
    {
      for (const char *equation :
           {"dt(u) = abs(x - 0.5)*laplace(u)", "dt(u) = if(x < 0.5, x, 1 - x)*laplace(u)",
            "dt(u) = if(u > 0, sqrt(u), 0)*laplace(u)", "dt(u) = if(x < 2, 1, 2)*laplace(u)",
            "dt(u) = if(t < 1, laplace(u), 0)", "dt(if(x < 0.5, 1, 4)*u^3) = laplace(u)",
            "dt(max(t, 1)*u) = div(if(x < 0.5, [1], [2])*u)", "dt(u) = dx(u)*div([x*u])"})
        EXPECT_EQ(refusal(problem_of({equation})), "accepted");
    }

    TEST(Mistakes, AreSoughtInTheDomainOfAMeshFile)
    {
      Problem problem = problem_of({"dt(u) = (1 + material)*laplace(u)"}, 3);
      problem.mesh.file = HEREDITAS_SOURCE_DIR "/tests/data/gmsh/cube-hexahedra.msh";
      problem.mesh.lower_corner = {-9., -9., -9.};
      expect_refusal(problem, "must be continuous");
      problem.fields[0].equation.text =
        "laplace(u) = if(x < -5, -1, 1)*dt(u) + dx(if(x < -5, 1, 2)*u)";
      EXPECT_EQ(make_model(problem).fields[0].flux_text, "grad(u)");
    }

    TEST(Mistakes, IncludeFieldsThatAreNotDetermined)
    {
      expect_refusal(problem_of({"dt(u) = v", "u = 1"}), "no equation is left to give v");
      expect_refusal(problem_of({"u = 1", "u = v(t - 1)"}), "no equation is left to give v");
      expect_refusal(problem_of({"dt(v) = u", "dt(u) = v"}),
                     "the Field whose time derivative it holds");
      EXPECT_EQ(refusal(problem_of({"v = 1", "u = v"})), "accepted");
      EXPECT_EQ(refusal(problem_of({"laplace(u) = dx(v)", "dt(v + dx(u)) = laplace(v)"})),
                "accepted");

      Problem floating = problem_of({"laplace(u) = x"});
      floating.fields[0].boundary = {condition(BoundaryType::neumann, "0")};
      expect_refusal(floating, "any constant can be added to u");
      floating.fields[0].boundary = {condition(BoundaryType::neumann, "-u^3")};
      EXPECT_EQ(refusal(floating), "accepted");
    }

    TEST(Mistakes, OnTheBoundaryNameTheirEntry)
    {
      Problem problem = problem_of({"dt(u, 2) = laplace(u)"});
      problem.fields[0].boundary = {condition(BoundaryType::dirichlet, "u(t - 1)")};
      expect_refusal(problem, "Boundary/Value: with a time derivative above the order 1");
      problem.fields[0].boundary = {condition(BoundaryType::robin, "0", "laplace(u)")};
      expect_refusal(problem,
                     "Boundary/Coefficient: a boundary condition cannot hold a second derivative");
    }

    TEST(Methods, ServeWhereTheyHaveAMeaning)
    {
      const std::vector<std::tuple<std::string, Scheme, bool>> cases{
        {"x*dt(u) = laplace(u) + u(t - 1)^2", Scheme::crank_nicolson, true},
        {"u*dt(u) = 1", Scheme::crank_nicolson, false},
        {"dt(u) = dt(u(t - 1))", Scheme::forward_euler, false},
        {"u = laplace(u)", Scheme::forward_euler, false},
        {"dt(u^3) = 1", Scheme::backward_euler, true},
        {"dt(u, 0.5) = 1", Scheme::backward_euler, false},
        {"dt(u^3, 0.5) = 1", Scheme::l1, true}};
      for (const auto &[equation, scheme, serves] : cases)
        {
          Problem problem = problem_of({equation});
          problem.time.scheme = scheme;
          expect_refusal(problem, serves ? "accepted" : name(scheme) + " does not apply");
        }

      Problem problem = problem_of({"dt(u, 0.5) = laplace(u) - dx(u) + u(t - 1)^2"});
      problem.element.family = Family::dual_bernstein;
      expect_refusal(problem, "accepted");
      problem.fields[0].equation.text += " + x*u";
      expect_refusal(problem, "dual-bernstein does not apply");
      problem.time.start = Start::history;
      expect_refusal(problem, "'history' does not apply");
    }

    std::string
    nested(const std::string &opening, std::string text, const unsigned int depth)
    {
      for (unsigned int i = 0; i < depth; ++i)
        text.insert(0, opening).push_back(')');
      return text;
    }

    TEST(Limits, StopEveryGrowth)
    {
      expect_refusal(problem_of({"dt(u) = " + nested("(", "u", 201)}), "levels deep");
      expect_refusal(problem_of({"dt(u) = u" + std::string(Expression::max_length, ' ')}),
                     "longer than");
      expect_refusal(problem_of({"dt(u) = " + nested("memory(1, ", "u^2", 5)}), "levels deep");

      std::string stairs = "1";
      for (int i = 1; i < 500; ++i)
        stairs += " + (500*x > " + std::to_string(i) + ")";
      expect_refusal(problem_of({"dt(u) = dx(" + stairs + ")"}), "too large");

      Problem many = problem_of({"dt(u) = 1"});
      many.fields.resize(17, many.fields[0]);
      expect_refusal(many, "16 fields");
    }
  } // namespace
} // namespace hereditas::equations
