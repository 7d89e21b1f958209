#include <hereditas/input/checks.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    TEST(MeshChecks, DiffusionOnAMeshFileIsCheckedAtGivenPointsAndMaterials)
    {
      const Folder folder;
      const Problem problem = problem_with({"Mesh/File = " + folder.write("a.msh", "").string(),
                                            "Equation/Diffusion = if(material == 2, -x, 1 + t)"});
      const std::vector<Point> points{{1., 0., 0.}, {3., 0., 0.}};
      EXPECT_NO_THROW(check_diffusion(problem, points, {}));
      EXPECT_TRUE(mentions(message_of([&] {
                             check_diffusion(problem, points, {1., 2.});
                           }),
                           {"Equation/Diffusion: ", "-3 at x = 3"}));
    }

    TEST(MeshChecks, RoundOffBelowZeroIsJudgedByTheLargestDiffusion)
    {
      EXPECT_NO_THROW(problem_with({"Equation/Diffusion = x*t - 1e-13"}));
      EXPECT_THROW(problem_with({"Equation/Diffusion = x*t - 1e-11"}), InputError);
      EXPECT_NO_THROW(problem_with({"Equation/Diffusion = x*t - 1e-11", "Time/End time = 100"}));
    }

    TEST(MeshChecks, MemoryGrowsWithRefinementsAndLevels)
    {
      Problem problem = problem_with({"Dimension = 3", "Mesh/Cells = 1"});
      EXPECT_NO_THROW(check_memory_of_finest_level(problem, 1000., true));
      EXPECT_THROW(check_memory_of_finest_level(problem, 1e300, true), InputError);
      problem.study = {Refinement::space, 12};
      EXPECT_THROW(check_memory_of_finest_level(problem, 1000., true), InputError);
    }
  } // namespace
} // namespace hereditas::reading
