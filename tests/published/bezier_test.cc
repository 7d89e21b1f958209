#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/norms.h>
#include <hereditas/study/shape_parameter.h>
#include <hereditas/time/stepper.h>

#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  class PublishedBezier : public ::testing::TestWithParam<int>
  {
  protected:
    static Norms::Errors
    solve(const std::vector<std::string> &entries)
    {
      Log log(true);
      const Problem problem = choose_shape_parameter(read(entries), log);
      const Space space(problem);
      return Norms(space).errors(Stepper(problem, space).solve(),
                                 problem.equation.exact_solution.value_or(NAN), 1.);
    }

    static Problem
    read(const std::vector<std::string> &entries = {})
    {
      const std::string example = GetParam() == 1 ? "" : "-example-" + std::to_string(GetParam());
      return read_problem(HEREDITAS_SOURCE_DIR "/prm/step-4" + example + ".prm", entries);
    }

    const std::vector<std::string> lagrange{"Element/Family = lagrange",
                                            "Element/Shape parameter = auto"};
  };

  TEST_P(PublishedBezier, MatchesTheTable)
  {
    const Problem shipped = read();
    const double length = shipped.mesh.upper_corner[0] - shipped.mesh.lower_corner[0];
    for (const PublishedRow &row : published_rows("bezier-" + std::to_string(GetParam())))
      {
        std::vector<std::string> entries =
          row.variant == "lagrange" ? lagrange : std::vector<std::string>();
        entries.push_back("Mesh/Cells = " + exact_text(length / row.resolution.at("h")));
        const Norms::Errors errors = solve(entries);
        const std::map<std::string, double> quantities{
          {"Linf", errors.maximum}, {"L2", errors.l2}, {"H1semi", errors.h1_seminorm}};
        EXPECT_TRUE(reproduces(row, quantities.at(row.quantity)));
      }
  }

  TEST_P(PublishedBezier, AutoIsAThousandTimesBetterThanLagrange)
  {
    const std::vector<std::string> defaults{"Element/Quadrature points = auto",
                                            "Element/Stabilization = auto", "Time/Scheme = bdf",
                                            "Time/Step = auto"};
    for (std::vector<std::string> entries : {std::vector<std::string>(), defaults})
      {
        entries.emplace_back("Element/Shape parameter = auto");
        const double automatic = solve(entries).l2;
        entries.emplace_back("Element/Family = lagrange");
        EXPECT_LT(1000. * automatic, solve(entries).l2);
      }
  }

  INSTANTIATE_TEST_SUITE_P(Example,
                           PublishedBezier,
                           ::testing::Range(1, 6),
                           ::testing::PrintToStringParamName());
} // namespace
