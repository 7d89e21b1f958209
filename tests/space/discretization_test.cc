#include <hereditas/space/live_discretization.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <gtest/gtest.h>

#include <fstream>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    using ShortCuts = Discretization::ShortCuts;

    TEST(Discretization, ShortCutsGiveTheGridOfTheGeneralWay)
    {
      for (const Entries &box : std::vector<Entries>{
             {"Mesh/Cells = 8000", "Element/Degree = 1"},
             {"Dimension = 2", "Mesh/Cells = 72, 56"},
             {"Dimension = 2", "Mesh/Cells = 72, 56", "Element/Family = b-spline"},
             {"Dimension = 2", "Mesh/Cells = 67, 61", "Element/Family = b-spline",
              "Element/Degree = 5"},
             {"Dimension = 3", "Mesh/Cells = 24, 20, 18", "Element/Degree = 1"}})
        {
          const Problem problem = parse_problem("", box);
          const auto quick = Discretization::create(problem, ShortCuts::allowed);
          const auto general = Discretization::create(problem, ShortCuts::forbidden);
          EXPECT_TRUE(quick->grid().box_indices == general->grid().box_indices) << box[1];
          EXPECT_TRUE(quick->grid().cell_dofs == general->grid().cell_dofs) << box[1];

          Point point{};
          std::fill_n(point.begin(), problem.dimension, 0.7071);
          const auto found = quick->locate(point).value(), wanted = general->locate(point).value();
          EXPECT_EQ(found.cell, wanted.cell);
          EXPECT_NEAR(found.reference[0], wanted.reference[0], 1e-10);
        }
    }

    TEST(Discretization, FindsPointsInSimplicesFarFromTheOrigin)
    {
      const std::filesystem::path file =
        std::filesystem::path(testing::TempDir()) / "far-tetrahedron.msh";
      std::ofstream(file) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 5e6 5e6 5e6\n"
                             "2 5000010 5e6 5e6\n3 5e6 5000010 5e6\n4 5e6 5e6 5000010\n$EndNodes\n"
                             "$Elements\n1\n1 4 2 0 0 1 2 3 4\n$EndElements\n";
      const Solved run({"Dimension = 3", "Mesh/File = " + file.string(), "Mesh/Refinements = 2",
                        "Equation/Initial value = y - 5e6", "Boundary/Type = neumann"});
      std::filesystem::remove(file);
      EXPECT_NEAR(run.value({5000001.7, 5000003.1, 5000002.3}), 3.1, 1e-6);
    }

    TEST(Discretization, TheCacheIntegratesAsFEValuesDoesOnTheLiveObjects)
    {
      for (const Entries &choice : std::vector<Entries>{
             {"Mesh/Cells = 4, 3", "Mesh/Upper corner = 2, 1", "Element/Degree = 3"},
             {"Mesh/Cells = 7, 6", "Element/Family = b-spline", "Element/Degree = 3"},
             {"Mesh/Cells = 4, 3", "Element/Family = c-bezier", "Element/Shape parameter = 2*h"},
             {"Mesh/File = " HEREDITAS_SOURCE_DIR "/tests/programs/meshes/triangles.msh"},
             {"Mesh/File = " HEREDITAS_SOURCE_DIR "/tests/programs/meshes/quadrilaterals.msh",
              "Element/Family = bernstein"}})
        {
          const Space space(parse_problem("set Dimension = 2", choice));
          const auto &live = dynamic_cast<const LiveDiscretization<2> &>(*space.discretization);
          OwnedVector cached(space.layout().n_owned());
          dealii::Vector<double> whole(live.get_dof_handler().n_dofs());
          for (std::size_t i = 0; i < cached.size(); ++i)
            whole[space.layout().global_indices()[i]] = cached[i] = std::sin(1. * i * i);
          live.get_constraints().distribute(whole);

          const dealii::FiniteElement<2> &fe = live.get_fe();
          const ReferencePoints rule = space.gauss_rule(1)(std::nullopt);
          std::vector<dealii::Point<2>> points;
          for (const Point &point : rule.points)
            points.emplace_back(point[0], point[1]);
          dealii::FEValues<2> values(live.get_mapping(), fe,
                                     dealii::Quadrature<2>(points, rule.weights),
                                     dealii::update_gradients | dealii::update_JxW_values);
          double square = 0.;
          std::vector<dealii::Tensor<1, 2>> gradients(points.size());
          for (const auto &cell : live.get_dof_handler().active_cell_iterators())
            {
              values.reinit(cell);
              values.get_function_gradients(whole, gradients);
              for (const unsigned int q : values.quadrature_point_indices())
                square += gradients[q].norm_square() * values.JxW(q);
            }
          EXPECT_NEAR(Norms(space).errors(cached, 0., 0.).h1_seminorm / std::sqrt(square), 1.,
                      1e-12)
            << fe.get_name();
        }
    }
  } // namespace
} // namespace hereditas::test
