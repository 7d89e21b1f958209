#include <hereditas/input/describe.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    constexpr const char *epidemic = R"(set Constants = d = 0.5, unused = 1
subsection Field S
  set Equation = dt(S) = d*laplace(S) - S*I(t - 1)
  set History = 1 + x
end
subsection field I
  set Equation = dt(I) = laplace(I) + S*I - I   # recovery
  set Absolute tolerance = 1e-3*d
  subsection Boundary 1
    set Type = robin
    set Value = S
    set Coefficient = I^2
  end
  subsection Boundary
  end
end
subsection Boundary
  set Type = neumann
  set Value = -S^2
end
)";

    std::string
    field(const std::string &name, const std::string &equation, const std::string &more = "")
    {
      return "subsection Field " + name + "\nset Equation = " + equation + "\n" + more + "\nend\n";
    }

    std::string
    decaying(const std::string &name, const std::string &more = "")
    {
      return field(name, "dt(" + name + ") = -" + name + "(t - 1)", more);
    }

    TEST(Fields, KeepTheirOrderTextsAndOrigins)
    {
      const Problem problem = parse_problem(epidemic, {}, "case.prm");
      ASSERT_EQ(problem.fields.size(), 2U);
      const FieldSettings &healthy = problem.fields[0], &ill = problem.fields[1];
      EXPECT_EQ(healthy.name, "S");
      EXPECT_EQ(healthy.origin, "case.prm:2: Field S");
      EXPECT_EQ(value_at(healthy.history.value(), 2.), 3.);
      EXPECT_FALSE(healthy.initial_value || healthy.absolute_tolerance || healthy.has_own_boundary);
      ASSERT_EQ(healthy.boundary.size(), 1U);
      EXPECT_EQ(healthy.boundary[0].part.type, BoundaryType::neumann);
      EXPECT_EQ(healthy.boundary[0].value.text, "-S^2");

      EXPECT_EQ(ill.equation.text, "dt(I) = laplace(I) + S*I - I");
      EXPECT_EQ(ill.equation.origin, "case.prm:7: Field I/Equation");
      EXPECT_EQ(ill.absolute_tolerance, 5e-4);
      ASSERT_TRUE(ill.has_own_boundary && ill.boundary.size() == 2);
      EXPECT_EQ(ill.boundary[0].part.type, BoundaryType::dirichlet);
      EXPECT_EQ(ill.boundary[1].part.id, 1U);
      EXPECT_EQ(ill.boundary[1].coefficient.origin, "case.prm:12: Field I/Boundary 1/Coefficient");
      EXPECT_TRUE(warnings(problem).empty());
    }

    TEST(Fields, AreToldApartByLetterCase)
    {
      const Problem problem = parse_problem(
        decaying("u") + decaying("U"), {"field U/equation = dt(U) = u", "Field u/History = 2"});
      ASSERT_EQ(problem.fields.size(), 2U);
      EXPECT_EQ(problem.fields[1].equation.text, "dt(U) = u");
      EXPECT_TRUE(problem.fields[0].history && !problem.fields[1].history);
      EXPECT_TRUE(mentions(refusal(epidemic, {"Field s/History = 1"}),
                           {"--set: Field s", "no Equation", "S, I"}));
    }

    TEST(Fields, TakeAnyNameThatIsFree)
    {
      for (const char *name : {"T", "I", "e", "h", "u", "u1", "y", "age", "gamma", "beta", "pi",
                               "dx", "at", "NAME", "N"})
        EXPECT_EQ(refusal(decaying(name, "set History = 1e-3*exp(x)")), "(accepted)") << name;
      EXPECT_EQ(
        refusal(decaying("h"), {"Element/Family = c-bezier", "Element/Shape parameter = h"}),
        "(accepted)");
    }

    TEST(Fields, RefuseANameThatIsNeeded)
    {
      const std::vector<std::pair<std::string, std::string>> cases{
        {decaying("x"), "a coordinate"},
        {decaying("t"), "the time"},
        {decaying("y") + "set Dimension = 2", "a coordinate"},
        {decaying("a") + "set Constants = a = 1", "Constants"},
        {decaying("e", "set History = e^x"), "case.prm:3: Field e/History"},
        {decaying("gamma") + "set Constants = c = gamma(0.5)", "a function"},
        {decaying("u_error") + decaying("u", "set Exact solution = 0"), ".vtu"},
        {field("exp", "dt(exp) = exp(-t)"), "a function"},
        {field("dt", "dt(dt) = 1"), "an operator"},
        {field("age", "dt(age) = memory(exp(-age), age)"), "memory"}};
      for (const auto &[text, meaning] : cases)
        EXPECT_TRUE(mentions(refusal(text), {"case.prm:1: Field ", meaning, "another name"}));
    }

    TEST(Fields, MistakesAreNamed)
    {
      std::string many;
      for (int i = 0; i < 16; ++i)
        many += decaying("u" + std::to_string(i));
      EXPECT_EQ(refusal(many), "(accepted)");

      const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
        {many + decaying("v"), {"Field v", "limit of 16 fields"}},
        {"subsection Field\nend", {"case.prm:1", "needs a name"}},
        {decaying("2u"), {"case.prm:1", "'2u' cannot be the name"}},
        {decaying("u v"), {"case.prm:1", "'u v' cannot be the name"}},
        {decaying("u") + decaying("u"), {"case.prm:6: Field u/Equation", "twice", "case.prm:2"}},
        {"subsection Field u\nend", {"case.prm:1: Field u", "no Equation"}},
        {"subsection Field u\n" + decaying("v"), {"case.prm:2", "'end' of Field u missing"}},
        {decaying("u") + "subsection Equation\nset Diffusion = 1\nend",
         {"case.prm:6: Equation/Diffusion", "both", "Field u"}},
        {decaying("u", "set Diffusion = 1"), {"Field u/Diffusion", "div(a*grad(u))"}},
        {decaying("u", "subsection Delay 1\nend"), {"case.prm:3", "u(t - 1)"}},
        {decaying("u") + decaying("v", "set History = 1 - u"), {"Field v/History", "the fields"}},
        {decaying("u", "subsection Boundary\nset Coefficient = u\nend"),
         {"Field u/Boundary/Coefficient", "robin"}},
        {decaying("u", "subsection Boundary 2\nend"), {"Field u/Boundary 2", "0 to 1"}},
        {"subsection Variable q\nend", {"Variable q", "not supported"}},
        {"subsection Table inflow\nend", {"Table inflow", "not supported"}}};
      for (const auto &[text, parts] : cases)
        EXPECT_TRUE(mentions(refusal(text), parts));
    }

    TEST(Fields, OwnConditionsThatLeaveSidesOpenGetAWarning)
    {
      const std::string text = decaying("u", "subsection Boundary 1\nend");
      const std::string closed = "Boundary/Type = neumann";
      EXPECT_TRUE(mentions(warnings(parse_problem(text, {closed})).at(0), {"u = 0 on the rest"}));
      EXPECT_TRUE(warnings(parse_problem(text)).empty());
      EXPECT_TRUE(warnings(parse_problem(text, {closed, "Field u/Boundary 0/Value = 1"})).empty());
    }

    TEST(Fields, TheSignatureFollowsMeaningAndNotSpelling)
    {
      const auto signature = [](const Overrides &overrides) {
        return parse_problem(epidemic, overrides).signature;
      };
      EXPECT_EQ(signature({}), signature({"Field S/Equation = dt( S )=.50 * laplace(S)-S*I(t-1.0)",
                                          "Constants = d = 1/2, unused = 2"}));
      const std::string same_tolerance = "Field I/Absolute tolerance = 5e-4";
      EXPECT_NE(signature({}), signature({"Constants = d = 0.6", same_tolerance}));
      EXPECT_NE(signature({}), signature({"Boundary/Value = -I^2"}));
      EXPECT_NE(parse_problem(decaying("u") + decaying("v")).signature,
                parse_problem(decaying("v") + decaying("u")).signature);
    }

    TEST(Fields, CountInTheMemoryCheck)
    {
      // No machine has the memory, so the message tells the estimate. A row of 4^3 entries of 24
      // bytes for each field, and 200 bytes more, belong to each unknown.
      const auto gigabytes = [](const std::string &text) {
        const std::string message = refusal(text, {"Dimension = 3", "Mesh/Cells = 10000"});
        return std::stod(message.substr(message.find("at least ") + 9));
      };
      const std::string four = decaying("a") + decaying("b") + decaying("c") + decaying("d");
      EXPECT_NEAR(gigabytes(four) / gigabytes(decaying("a")),
                  4. * (200. + 4. * 64. * 24.) / (200. + 64. * 24.), 0.15);
    }

    TEST(Fields, TheRecordOfParametersRepeatsTheProblem)
    {
      const Problem problem = parse_problem(epidemic);
      const Problem again = parse_problem(problem.used_parameters);
      EXPECT_EQ(again.signature, problem.signature);
      EXPECT_EQ(again.used_parameters, problem.used_parameters);
      EXPECT_FALSE(again.fields.at(0).has_own_boundary);
      EXPECT_EQ(problem.used_parameters.find("subsection Equation"), std::string::npos);
    }
  } // namespace
} // namespace hereditas::reading
