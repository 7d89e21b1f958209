#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    TEST(Blocks, GiveTheSpaceAndTheSidesOfTheBox)
    {
      // These are large enough to be set up by blocks. Each element holds its solution exactly.
      const std::vector<Entries> boxes = {
        {"Mesh/Cells = 8000", "Element/Degree = 1", "Equation/Exact solution = (1 + t)*x"},
        {"Dimension = 2", "Mesh/Cells = 72, 56", "Equation/Exact solution = (1 + t)*x*y^2"},
        {"Dimension = 2", "Mesh/Cells = 72, 56", "Element/Family = bernstein", "Element/Degree = 3",
         "Equation/Exact solution = (1 + t)*x^3*y^2"},
        {"Dimension = 2", "Mesh/Cells = 72, 56", "Element/Family = b-spline",
         "Equation/Exact solution = (1 + t)*x*y^2"},
        {"Dimension = 3", "Mesh/Cells = 24, 20, 18", "Element/Degree = 1",
         "Equation/Exact solution = (1 + t)*x*(y + 2*y*z)"}};
      for (const Entries &box : boxes)
        {
          const Solved run(manufactured + box +
                           Entries{"Equation/Diffusion = 1", "Boundary 1/Type = neumann",
                                   "Boundary 1/Value = exact", "Time/Scheme = backward-euler",
                                   "Time/Step = 1"});
          EXPECT_LT(run.errors().maximum, 1e-6) << box[1];
          const Grid &grid = run.space.grid;
          for (const unsigned int face : run.space.fields[0].boundaries.back().faces)
            EXPECT_EQ(grid.box_indices[grid.boundary_faces[face].cell][0] + 2,
                      grid.box_knots[0].size());
        }
    }
  } // namespace
} // namespace hereditas::test
