#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    using Times = std::vector<double>;

    TEST(ReadProblem, AnEmptyFileGivesTheDefaultsOfTheStructs)
    {
      const Problem read = parse_problem("", {}, "some/folder/my.case.prm"), plain;
      EXPECT_EQ(read.dimension, plain.dimension);
      EXPECT_EQ(read.mesh.cells, plain.mesh.cells);
      EXPECT_EQ(read.mesh.upper_corner, plain.mesh.upper_corner);
      EXPECT_EQ(read.element.degree, plain.element.degree);
      EXPECT_EQ(read.time.relative_tolerance, plain.time.relative_tolerance);
      EXPECT_EQ(read.time.absolute_tolerance, plain.time.absolute_tolerance);
      EXPECT_EQ(read.study.levels, plain.study.levels);
      EXPECT_EQ(read.checkpoint_interval, plain.checkpoint_interval);
      EXPECT_FALSE(read.time.step || read.time.order || read.equation.exact_solution);
      EXPECT_TRUE(read.equation.source.is_zero() && read.equation.history.is_zero());
      EXPECT_EQ(read.boundary.size(), 1u);
      EXPECT_EQ(read.output.directory, "output/my.case");
    }

    TEST(ReadProblem, ReadsTheSample)
    {
      const Problem problem = parse_problem(sample);
      EXPECT_EQ(problem.constants, (std::map<std::string, double>{{"a", 1.5}, {"tau", 0.5}}));
      EXPECT_EQ(problem.mesh.lower_corner, (Point{-1., 0., 0.}));
      EXPECT_EQ(problem.mesh.upper_corner[1], M_PI);
      EXPECT_EQ(problem.mesh.cells[1], 4u);
      EXPECT_EQ(name(problem.element.family), "b-spline");
      EXPECT_EQ(value_at(problem.equation.coefficients.velocity[1], 3.), 9.);
      EXPECT_EQ(problem.equation.delays.at(0).lag.constant_value(), 0.5);
      EXPECT_EQ(problem.equation.memories.at(0).window, 2.);
      EXPECT_EQ(problem.boundary.at(1).type, BoundaryType::robin);
      EXPECT_EQ(problem.boundary.at(1).origin, "problem.prm:28: Boundary 1");
      EXPECT_EQ(problem.output.probes, (std::vector<Point>{{0., 1., 0.}, {0.25, 0.75, 0.}}));
      EXPECT_EQ(problem.origin("Time/End time"), "problem.prm:33: Time/End time");
      EXPECT_EQ(problem.origin("Time/Step"), "problem.prm: Time/Step");
    }

    TEST(ReadProblem, ReadsTheExpertEntries)
    {
      const Problem problem = problem_with(
        {"Dimension = 2", "Element/Family = c-bezier", "Element/Shape parameter = h; max(h, 0)*2",
         "Element/Quadrature points = 0.3/0.1", "Equation/Memory 1/Kernel = 1",
         "Equation/Memory 1/Method = stored", "Time/Order = 3", "Time/Start = history",
         "Time/Maximum step = 1/8", "Time/Resolved from = 1e-3", "Time/Track breakpoints = False",
         "Solver/Method = multigrid", "Output/Format = none"});
      EXPECT_EQ(problem.element.shape_parameter.size(), 2u);
      EXPECT_EQ(problem.element.quadrature_points, 3u);
      EXPECT_EQ(problem.equation.memories.at(0).method, MemoryMethod::stored);
      EXPECT_EQ(problem.time.order, 3u);
      EXPECT_EQ(problem.time.start, Start::history);
      EXPECT_EQ(problem.time.maximum_step, 0.125);
      EXPECT_EQ(problem.time.resolved_from, 1e-3);
      EXPECT_EQ(problem.solver, SolverChoice::multigrid);
      EXPECT_FALSE(problem.time.track_breakpoints || problem.output.write_vtu);
    }

    TEST(ReadProblem, TermsAreSortedByNumberWithDelaysFirst)
    {
      for (const auto &[value, position] :
           std::map<std::string, Variable>{{"u_delay2", 0}, {"u_delay10", 1}, {"u_memory1", 2}})
        {
          const Equation equation =
            problem_with({"Equation/Memory 1/Kernel = 1", "Equation/Delay 10/Lag = 1",
                          "Equation/Delay 2/Lag = 2", "Equation/Source = " + value})
              .equation;
          EXPECT_EQ(equation.delays.at(0).number, 2u);
          EXPECT_TRUE(equation.source.depends_on(variables::first_past + position)) << value;
        }
    }

    TEST(ReadProblem, InitialValueAndHistoryDefaultToEachOtherThenToTheExactSolution)
    {
      const std::string initial = "Equation/Initial value = 1 + t",
                        history = "Equation/History = 10 + t",
                        exact = "Equation/Exact solution = 100 + t";
      const auto start_and_past = [](const Overrides &overrides) {
        const Equation equation = problem_with(overrides).equation;
        return std::pair(value_at(equation.initial_value, 0., 5.),
                         value_at(equation.history, 0., -2.));
      };
      EXPECT_EQ(start_and_past({initial, history, exact}), std::pair(1., 8.));
      EXPECT_EQ(start_and_past({initial, exact}), std::pair(1., 1.));
      EXPECT_EQ(start_and_past({history, exact}), std::pair(10., 8.));
      EXPECT_EQ(start_and_past({exact}), std::pair(100., 98.));
    }

    TEST(ReadProblem, DerivesDataFromTheExactSolution)
    {
      const Problem problem =
        problem_with({"Equation/Exact solution = t*x^2", "Equation/Diffusion = 1",
                      "Equation/Source = Manufactured", "Boundary/Value = EXACT"});
      EXPECT_DOUBLE_EQ(value_at(problem.equation.source, 3., 2.), 9. - 4.);
      EXPECT_DOUBLE_EQ(value_at(problem.boundary[0].value, 3., 2.), 18.);
      EXPECT_TRUE(mentions(problem.used_parameters, {"= Manufactured", "= EXACT", "= auto"}));
    }

    TEST(ReadProblem, BoundaryPartsInheritNothing)
    {
      const Problem problem = problem_with(
        {"Boundary/Type = neumann", "Boundary/Value = 1", "Boundary 7/Where = x > 0.5"});
      EXPECT_EQ(problem.boundary.at(1).id, 7u);
      EXPECT_EQ(problem.boundary.at(1).type, BoundaryType::dirichlet);
      EXPECT_TRUE(problem.boundary.at(1).value.is_zero() && problem.boundary.at(1).where);
    }

    TEST(ReadProblem, MaterialIsZeroOnABox)
    {
      EXPECT_EQ(problem_with({"Equation/Reaction = 2 + material"})
                  .equation.coefficients.reaction.constant_value(),
                2.);
    }

    TEST(ReadProblem, OutputTimesAreSortedAndEndAtTheEndTime)
    {
      const auto times = [](const Overrides &overrides) {
        return problem_with(overrides).output.times;
      };
      EXPECT_EQ(times({"Output/Times = 0.5, 0, min(0.25, 1), 1/2, 7"}), (Times{0.25, 0.5, 1.}));
      EXPECT_EQ(times({"Output/Times = 3*0.1", "Time/End time = 0.3"}), Times{0.3});
      EXPECT_EQ(times({"Output/Interval = 0.1", "Time/End time = 0.45"}),
                (Times{0.1, 0.2, 0.3, 0.4, 0.45}));
      EXPECT_EQ(times({"Output/Interval = 1/3"}), (Times{1. / 3., 2. / 3., 1.}));
      EXPECT_EQ(times({"Output/Interval = 5"}), Times{1.});
      EXPECT_EQ(times({"Time/End time = 0.7"}).size(), 50u);
      EXPECT_EQ(times({}).at(34), 0.7);
      EXPECT_EQ(times({"Output/Interval = 1e-5"}).at(69999), 0.7);
    }

    TEST(ReadProblem, AProbeThatMissesTheSideByARoundedDigitLandsOnIt)
    {
      EXPECT_EQ(problem_with({"Mesh/Upper corner = pi", "Output/Probes = 3.1415926536;"})
                  .output.probes.at(0)[0],
                M_PI);
    }

    TEST(ReadProblem, TheSignatureFollowsTheResultAndNothingElse)
    {
      const auto signature = parse_problem(sample).signature;
      for (const char *change :
           {"Output/Directory = elsewhere", "Output/Format = none", "Checkpoint/Interval = 1",
            "Time/End time = 4/2", "Mesh/Upper corner = pi, pi", "Time/Step = AUTO",
            "Equation/Diffusion = 1.5 * ( 2-sin(x) )"})
        EXPECT_EQ(parse_problem(sample, {change}).signature, signature) << change;
      for (const char *change :
           {"Constants = a = 1.5, tau = 0.6", "Output/Times = 0.5", "Output/Probes = 0, 1",
            "Time/Scheme = l1", "Boundary 2/Value = 1",
            "Equation/Memory 1/Window =", "Equation/Source = u*(1 - u_memory1)"})
        EXPECT_NE(parse_problem(sample, {change}).signature, signature) << change;
    }

    TEST(ReadProblem, UsedParametersRepeatTheRunFromAnyDirectory)
    {
      const Folder folder;
      folder.write("Bob's #1/é \"m\".msh", "");
      folder.write("Bob's #1/mesh.prm", "subsection Mesh\n set File = é \"m\".msh\nend\n");
      const auto file =
        folder.write("case.prm", sample + std::string("include \"Bob's #1/mesh.prm\" # mesh"));
      for (const std::string directory :
           {"", "out", "a#b", "out\\", "a\u00A0–b", "\"a\" b", "a 'b"})
        {
          const Problem first =
            read_problem(file, {"Element/Family = lagrange", "Output/Directory = " + directory});
          const Problem second = parse_problem(first.used_parameters, {}, "/elsewhere/case.prm");
          EXPECT_EQ(second.mesh.file, folder.path / "Bob's #1/é \"m\".msh");
          EXPECT_EQ(second.output.directory, directory.empty() ? "output/case" : directory);
          EXPECT_EQ(second.signature, first.signature);
          EXPECT_EQ(second.used_parameters, first.used_parameters);
        }
    }

    TEST(ReadProblem, AMeshFileInAnOverrideIsRelativeToTheWorkingDirectory)
    {
      const Folder folder;
      const auto mesh = folder.write("a.msh", "");
      const Overrides overrides{"Mesh/File = " + std::filesystem::relative(mesh).string()};
      EXPECT_EQ(parse_problem("", overrides, folder.path / "deep/er/case.prm").mesh.file, mesh);
    }
  } // namespace
} // namespace hereditas::reading
