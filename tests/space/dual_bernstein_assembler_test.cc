#include <hereditas/input/read_problem.h>
#include <hereditas/space/space.h>

#include <gtest/gtest.h>

namespace hereditas
{
  namespace
  {
    TEST(DualBernsteinAssembler, KeepsTheDerivativesBesideAVaryingReaction)
    {
      const Problem problem =
        parse_problem("", {"Element/Family = dual-bernstein", "Element/Degree = 3",
                           "Mesh/Cells = 1", "Equation/Diffusion = 1", "Equation/Source = u^2"});
      const Space space(problem);
      SparseMatrix matrix(space.pattern);
      space.make_assembler(0, false)->add_matrix(
        {1., {2., 0., 0.}, Expression::variable(variables::x)}, 0., {}, matrix);

      // In the cubic Bernstein basis, u = x^2 and -u'' + 2 u' + x u = -2 + 4 x + x^3.
      const std::array<double, 4> u{0., 0., 1. / 3., 1.}, image{-2., -2. / 3., 2. / 3., 3.};
      for (int i = 0; i < 4; ++i)
        {
          double sum = 0.;
          for (int j = 0; j < 4; ++j)
            sum += matrix.values()[matrix.pattern->position(i, j)] * u[j];
          EXPECT_NEAR(sum, image[i], 1e-13);
        }
    }
  } // namespace
} // namespace hereditas
