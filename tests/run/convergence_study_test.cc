#include <hereditas/base/error.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/output/files.h>
#include <hereditas/study/convergence_study.h>

#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "input/scratch_folder.h"

namespace hereditas
{
  namespace
  {
    using Settings = std::vector<std::string>;

    /** The columns of convergence.csv. An empty cell is NaN. */
    using Columns = std::map<std::string, std::vector<double>>;

    std::string
    manufactured()
    {
      return read_file(HEREDITAS_SOURCE_DIR "/prm/studies/manufactured.prm");
    }

    /** Its solution is exp(-t) sin(x). */
    constexpr const char *heat = "subsection Mesh\n set Upper corner = pi\n set Cells = 4\n end\n"
                                 "subsection Equation\n set Diffusion = 1\n"
                                 "set Initial value = sin(x)\n end\n";
    constexpr const char *heat_solution = "Equation/Exact solution = exp(-t)*sin(x)";

    class ConvergenceStudy : public testing::Test
    {
    protected:
      Columns
      run(const std::string &text,
          const std::string &refine,
          const unsigned int levels,
          Settings settings,
          const std::string &title = "case.prm")
      {
        settings.insert(settings.end(), {"Convergence study/Refine = " + refine,
                                         "Convergence study/Levels = " + std::to_string(levels),
                                         "Output/Times = 1", "Output/Format = none"});
        Problem problem = parse_problem(text, settings);
        problem.output.directory = folder.path;
        Log log(true);
        run_convergence_study(problem, title, log);
        return columns();
      }

      std::string
      file(const std::string &name) const
      {
        return read_file(folder.path / name);
      }

      Columns
      columns() const
      {
        std::istringstream lines(file("convergence.csv"));
        std::string heading, name, cell;
        std::getline(lines, heading);
        EXPECT_EQ(heading, "level,cells,degree,unknowns,step,"
                           "error_l2,order_l2,error_h1,order_h1,error_max,order_max");
        Columns result;
        for (std::string line; std::getline(lines, line);)
          for (std::istringstream names(heading), cells(line + ",");
               std::getline(names, name, ',') && std::getline(cells, cell, ',');)
            result[name].push_back(cell.empty() ? NAN : std::stod(cell));
        return result;
      }

      reading::Folder folder;
    };

    TEST_F(ConvergenceStudy, EveryFamilyShowsItsDegreePlusOne)
    {
      for (const std::string family : {"lagrange", "b-spline", "bernstein", "c-bezier", "h-bezier"})
        for (const int degree : {2, 3})
          {
            SCOPED_TRACE(family + " " + std::to_string(degree));
            Settings settings{"Element/Family = " + family,
                              "Element/Degree = " + std::to_string(degree), "Mesh/Cells = 8",
                              "Time/Step = 0.02"};
            if (family.find("bezier") != std::string::npos)
              settings.emplace_back("Element/Shape parameter = 2*h");
            if (degree == 3)
              settings.emplace_back("Boundary 0/Type = neumann");
            Columns table = run(manufactured(), "space", 3, settings);
            EXPECT_NEAR(table["order_l2"].at(2), degree + 1, 0.1);
            EXPECT_NEAR(table["order_h1"].at(2), degree, 0.1);
          }
    }

    TEST_F(ConvergenceStudy, DualBernsteinConvergesFasterThanAnyPower)
    {
      Columns table =
        run(manufactured(), "degree", 12,
            {"Element/Family = dual-bernstein", "Element/Degree = 4", "Mesh/Cells = 1",
             "Time/Step = 0.02", "Equation/Diffusion = 1", "Equation/Velocity = 1",
             "Equation/Reaction = 1", "Equation/Delay 1/Diffusion = 0.2",
             "Equation/Delay 1/Reaction = 1", "Equation/Memory 1/Reaction = 1",
             "Boundary 1/Type = dirichlet", "Boundary 1/Coefficient = 0"});
      const std::vector<double> &errors = table["error_l2"];
      EXPECT_EQ(table["degree"].at(11), 15.);
      EXPECT_LT(errors[11], 1e-5 * errors[0]);
      EXPECT_DOUBLE_EQ(table["order_l2"][1], std::log(errors[0] / errors[1]) / std::log(5. / 4.));
    }

    TEST_F(ConvergenceStudy, SchemesShowTheirOrdersInTime)
    {
      for (const auto &[scheme, order] : {std::pair("backward-euler", 1.), {"crank-nicolson", 2.}})
        {
          const Settings settings{std::string("Time/Scheme = ") + scheme, "Time/Step = 0.05",
                                  "Element/Degree = 7"};
          Columns table = run(heat, "time", 3, settings);
          EXPECT_NEAR(table["order_l2"].at(2), order, 0.05);
          EXPECT_EQ(table["step"][2], 0.0125);
        }
      EXPECT_NEAR(
        run(manufactured(), "time", 3,
            {"Time/Scheme = l1", "Time/Step = 0.02", "Element/Degree = 6"})["order_l2"][2],
        2. - 0.6, 0.06);
      EXPECT_NEAR(run(heat, "time", 3,
                      {heat_solution, "Time/Order = 2", "Element/Degree = 7"})["order_l2"][2],
                  2., 0.3);
      Columns both = run(
        heat, "both", 4,
        {heat_solution, "Time/Scheme = crank-nicolson", "Time/Step = 0.1", "Element/Degree = 1"});
      EXPECT_NEAR(both["order_l2"].at(3), 2., 0.05);
      EXPECT_EQ(both["cells"][3], 32.);
    }

    TEST_F(ConvergenceStudy, ALooseToleranceDoesNotSpoilTheOrder)
    {
      Settings settings{"Element/Degree = 4", "Time/Relative tolerance = 1e-3"};
      Columns differences = run(heat, "space", 4, settings);
      EXPECT_TRUE(std::isnan(differences["error_l2"].at(0)));
      EXPECT_TRUE(std::isnan(differences["order_l2"].at(1)));
      settings.emplace_back(heat_solution);
      Columns errors = run(heat, "space", 4, settings);
      for (const std::size_t level : {2, 3})
        {
          EXPECT_NEAR(differences["order_l2"].at(level), 5., 0.1);
          EXPECT_NEAR(errors["order_l2"].at(level), 5., 0.1);
        }
    }

    /** By Galerkin orthogonality, |u_1 - u_0|^2 = |u_0 - u|^2 - |u_1 - u|^2 in the energy norm. */
    TEST_F(ConvergenceStudy, DifferencesOfLevelsObeyPythagoras)
    {
      const std::string meshes = "Mesh/File = " HEREDITAS_SOURCE_DIR "/tests/programs/meshes/";
      for (const Settings &mesh :
           std::vector<Settings>{{"Mesh/Cells = 3", "Element/Family = b-spline", "Dimension = 2"},
                                 {meshes + "lines.msh"},
                                 {meshes + "triangles.msh", "Dimension = 2"},
                                 {meshes + "quadrilaterals.msh", "Dimension = 2"},
                                 {meshes + "tetrahedra.msh", "Dimension = 3"},
                                 {meshes + "hexahedra.msh", "Dimension = 3"}})
        for (const std::string refine : {"space", "degree"})
          {
            if (refine == "degree" && mesh.size() == 3)
              continue; // Splines of different degrees are not nested.
            SCOPED_TRACE(mesh.front() + ", " + refine);
            // One backward Euler step from 0 solves u - div grad u = f, whose energy norm is H1.
            Settings settings{
              "Time/Scheme = backward-euler", "Time/Step = 1",
              "Element/Degree = 1",           "Element/Quadrature points = 5",
              "Boundary/Type = neumann",      "Equation/Diffusion = 1",
              "Equation/Initial value = 0",   "Equation/Source = (1 + pi^2)*cos(pi*x)"};
            settings.insert(settings.end(), mesh.begin(), mesh.end());
            const double difference = run("", refine, 2, settings)["error_h1"].at(1);
            settings.emplace_back("Equation/Exact solution = t*cos(pi*x)");
            const std::vector<double> errors = run("", refine, 2, settings)["error_h1"];
            EXPECT_NEAR(std::hypot(difference, errors.at(1)), errors[0], 1e-3 * errors[0]);
          }
    }

    TEST_F(ConvergenceStudy, WritesItsFilesWithTheTitleAsText)
    {
      run(heat, "space", 2, {heat_solution, "Output/Probes = 1"}, "a_b&<\\x>%α\xFF.prm");
      EXPECT_NE(
        file("convergence.tex")
          .find(R"(a\_b\&\textless{}\textbackslash{}x\textgreater{}\%[U+03B1][U+FFFD].prm)"),
        std::string::npos);
      EXPECT_NE(file("convergence.svg").find("a_b&amp;&lt;\\x&gt;%α\uFFFD.prm"), std::string::npos);
      for (const char *name : {"parameters.prm", "statistics.csv", "steps.csv", "probes.svg"})
        EXPECT_NE(file(name), "") << name;
    }

    TEST_F(ConvergenceStudy, BadInputTouchesNoFile)
    {
      folder.write("convergence.csv", "old");
      EXPECT_THROW(run(heat, "space", 2, {"Equation/Initial value = sqrt(-1 - x)"}), InputError);
      EXPECT_THROW(run(heat, "time", 12, {}), InputError);
      EXPECT_THROW(run(heat, "degree", 20, {}), InputError);
      EXPECT_THROW(run("", "degree", 2,
                       {"Dimension = 2", "Mesh/File = " HEREDITAS_SOURCE_DIR
                                         "/tests/programs/meshes/triangles.msh"}),
                   InputError);
      EXPECT_EQ(file("convergence.csv"), "old");
    }

    TEST_F(ConvergenceStudy, AFailedLevelKeepsThoseBefore)
    {
      // Only the last level has a step that ends at t = 0.875.
      EXPECT_THROW(run(heat, "time", 3,
                       {"Time/Scheme = backward-euler", "Time/Step = 0.5",
                        "Equation/Reaction = sqrt((t - 0.875)^2 - 1e-4)"}),
                   RunError);
      EXPECT_EQ(columns()["level"], (std::vector{0., 1.}));
    }
  } // namespace
} // namespace hereditas
