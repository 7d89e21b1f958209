#include <hereditas/base/error.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/output/files.h>
#include <hereditas/run/solve.h>
#include <hereditas/run/trajectory.h>

#include <gtest/gtest.h>

#include <cmath>

#include "input/scratch_folder.h"

namespace hereditas
{
  namespace
  {
    /** u = cos(w t) and v = sin(w t) everywhere. */
    Problem
    oscillator()
    {
      return parse_problem("", {"Constants = w = 1", "Mesh/Cells = 2", "Field u/Initial value = 1",
                                "Field u/Equation = dt(u) = -w*v", "Field v/Equation = dt(v) = w*u",
                                "Time/Relative tolerance = 1e-8", "Output/Times = 1"});
    }

    TEST(FieldsInCode, ATrajectoryShowsEachFieldAndObeysAChangedConstant)
    {
      Problem problem = oscillator();
      problem.constants["w"] = 2.;
      Trajectory trajectory(problem);
      while (!trajectory.finished())
        trajectory.advance();
      const std::vector<Point> middle{{0.5, 0., 0.}};
      EXPECT_NEAR(trajectory.values(middle).at(0), std::cos(2.), 1e-6);
      EXPECT_NEAR(trajectory.values(middle, 1).at(0), std::sin(2.), 1e-6);
      EXPECT_NEAR(trajectory.l2_error(0., 1), std::sin(2.), 1e-6);
      EXPECT_NEAR(trajectory.errors(1., 1).maximum, 1. - std::sin(2.), 1e-6);
      EXPECT_THROW(trajectory.values(middle, 2), RunError);
    }

    TEST(FieldsInCode, ChangesAreRecorded)
    {
      const reading::Folder folder;
      const auto record = [&](Problem problem) {
        Log log(true);
        problem.output.directory = folder.path;
        solve(problem, log);
        return read_file(folder.path / "parameters.prm");
      };
      Problem problem = oscillator();
      EXPECT_EQ(record(problem), problem.used_parameters);
      problem.fields[1].equation.text = "dt(v) = 3*u";
      problem.constants["w"] = 2.;
      const std::string text = record(problem);
      EXPECT_NE(text.find("dt(v) = 3*u"), std::string::npos);
      EXPECT_NE(text.find("set constants to {w = 2}"), std::string::npos);
    }
  } // namespace
} // namespace hereditas
