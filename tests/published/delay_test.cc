#include <hereditas/base/dense_matrix.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/point_values.h>
#include <hereditas/stability/amplification.h>
#include <hereditas/time/stepper.h>

#include <utility>

#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  Problem
  shipped(const std::string &name, const std::vector<std::string> &overrides = {})
  {
    return read_problem(HEREDITAS_SOURCE_DIR "/prm/" + name + ".prm", overrides);
  }

  /** The cubic rows count the steps to the lag as `lag`, the linear ones as `m`. */
  unsigned int
  steps_to_lag(const PublishedRow &row)
  {
    return row.resolution.at(row.resolution.count("lag") > 0 ? "lag" : "m");
  }

  Problem
  problem_of(const std::string &name, const PublishedRow &row, std::vector<std::string> more = {})
  {
    more.push_back("Mesh/Cells = " + exact_text(row.resolution.at("cells")));
    more.push_back("Time/Step = tau/" + std::to_string(steps_to_lag(row)));
    return shipped(name, more);
  }

  std::vector<double>
  final_knot_values(const Problem &problem)
  {
    const Space space(problem);
    std::vector<Point> knots(problem.mesh.cells[0] + 1);
    for (std::size_t j = 0; j < knots.size(); ++j)
      knots[j] = {j * problem.mesh.cell_width(0), 0., 0.};
    return PointValues(space, knots)(Stepper(problem, space).solve());
  }

  double
  final_centre_value(const Problem &problem)
  {
    return final_knot_values(problem)[problem.mesh.cells[0] / 2];
  }

  /** Checks the errors against exp(-t) sin(x) at t = 2, and their orders. */
  void
  check_error_table(const std::string &name,
                    const std::string &case_name,
                    const std::string &variant,
                    const std::vector<std::string> &overrides = {})
  {
    // Runs of millions of steps are left to the step program.
    constexpr unsigned int most_steps_to_lag = 100000;

    std::map<std::string, double> now, before;
    for (const PublishedRow &row : published_rows(case_name, variant))
      {
        if (row.quantity[0] != 'L' || steps_to_lag(row) > most_steps_to_lag)
          continue;
        const double cells = row.resolution.at("cells"), h = M_PI / cells;
        if (cells != now["cells"])
          {
            before = std::exchange(now, {{"cells", cells}});
            const std::vector<double> values = final_knot_values(problem_of(name, row, overrides));
            for (std::size_t j = 0; j < values.size(); ++j)
              {
                const double error = std::abs(values[j] - std::exp(-2.) * std::sin(j * h));
                now["L2"] = std::hypot(now["L2"], std::sqrt(h) * error);
                now["Linf"] = std::max(now["Linf"], error);
              }
            for (const std::string norm : {"L2", "Linf"})
              now[norm + "_order"] =
                std::log(before[norm] / now[norm]) / std::log(cells / before["cells"]);
          }
        EXPECT_TRUE(reproduces(row, now.at(row.quantity)));
      }
    EXPECT_GE(now["cells"], 40.);
  }

  double
  spectral_radius(const Problem &problem, const double theta, const unsigned int m)
  {
    return Amplification(problem).spectral_radius(theta, m);
  }

  TEST(DelayLinearSpline, ErrorsWithTheMeanOfTheSource)
  {
    check_error_table("step-1", "delay-linear-spline", "example2-source-mean");
  }

  TEST(DelayLinearSpline, ErrorsWithTheSourceAtTheMidpoint)
  {
    check_error_table("step-1", "delay-linear-spline", "example2-source-midpoint",
                      {"Time/Source rule = midpoint"});
  }

  TEST(DelayLinearSpline, ValuesUnderRefinementInTime)
  {
    for (const auto &row :
         published_rows("delay-linear-spline", "example2-source-mean", "U(pi/2;T=1)"))
      EXPECT_TRUE(
        reproduces(row, final_centre_value(problem_of("step-1", row, {"Time/End time = 1"}))));
  }

  TEST(DelayLinearSpline, FreeDecayAndItsSpectralRadius)
  {
    for (const auto &row : published_rows("delay-linear-spline", "example1"))
      {
        const Problem problem = problem_of("step-1-stability", row);
        EXPECT_TRUE(reproduces(row, row.quantity == "spectral_radius" ?
                                      spectral_radius(problem, 0.5, steps_to_lag(row)) :
                                      final_centre_value(problem)));
      }
  }

  TEST(DelayCubicSpline, ErrorsOfBothTables)
  {
    check_error_table("step-2", "delay-cubic-spline", "table1");
    check_error_table("step-2", "delay-cubic-spline", "table2");
  }

  TEST(DelayCubicSpline, SpectralRadii)
  {
    for (const auto &row : published_rows("delay-cubic-spline", "example1", "spectral_radius"))
      EXPECT_TRUE(reproduces(
        row, spectral_radius(problem_of("step-2-stability", row), 0., steps_to_lag(row))));
  }

  TEST(DelayCubicSpline, FreeDecay)
  {
    for (const auto &row : published_rows("delay-cubic-spline", "example1", "max|U|(T=5)"))
      {
        double largest = 0.;
        for (const double value : final_knot_values(problem_of("step-2-stability", row)))
          largest = std::max(largest, std::abs(value));
        EXPECT_TRUE(reproduces(row, largest));
      }
  }

  TEST(DelayCubicSpline, TheLimitThatARunNamesIsSharp)
  {
    const Problem problem = shipped("step-2-stability");
    const Space space(problem);
    EXPECT_NEAR(1. / Stepper(problem, space).stable_step().value_or(0.), 224.9, 0.05);
    EXPECT_GT(spectral_radius(problem, 0., 224), 1.);
    EXPECT_LT(spectral_radius(problem, 0., 225), 1.);
  }

  /** For 10 hat cells, a1 = 1.5 and the lag 1, from closed-form eigenvalues and companion matrices.
   */
  double
  companion_radius(const double a2, const double theta, const unsigned int m)
  {
    const double h = M_PI / 10., a1 = 1.5;
    const std::size_t n = m + 1;
    double radius = 0.;
    for (int k = 1; k < 10; ++k)
      {
        const double q = 6. * (1. - std::cos(k * h)) / (h * h * (2. + std::cos(k * h))) / m;
        const double leading = 1. + theta * a1 * q;
        dense::Matrix matrix(n, n);
        matrix(0, 0) = (1. - (1. - theta) * a1 * q) / leading;
        matrix(0, m - 1) -= theta * a2 * q / leading;
        matrix(0, m) -= (1. - theta) * a2 * q / leading;
        for (std::size_t i = 1; i < n; ++i)
          matrix(i, i - 1) = 1.;
        for (const std::complex<double> z : dense::eigenvalues(matrix))
          radius = std::max(radius, std::abs(z));
      }
    return radius;
  }

  TEST(SchemeAmplification, AgreesWithCompanionMatrices)
  {
    for (const double a2 : {-1.65, -1.485, 0., 0.3, 1.65})
      {
        const Problem problem =
          shipped("step-1-stability", {"Equation/Delay 1/Diffusion = " + exact_text(a2)});
        const Amplification amplification(problem);
        for (const double theta : {0., 0.5, 1.})
          for (const unsigned int m : {1, 2, 3, 8, 41})
            EXPECT_NEAR(amplification.spectral_radius(theta, m) / companion_radius(a2, theta, m),
                        1., 1e-10)
              << "a2 = " << a2 << ", theta = " << theta << ", m = " << m;
      }
  }

  TEST(SchemeAmplification, RefusesWhatItDoesNotCover)
  {
    for (const std::string entry :
         {"Equation/Reaction = 1", "Equation/Diffusion = 2 + x", "Equation/Delay 1/Velocity = 1",
          "Equation/Delay 1/Lag = 1 + t/2", "Equation/Delay 2/Lag = 2", "Equation/Source = u",
          "Boundary/Type = neumann", "Mesh/Cells = 1", "Mesh/Cells = 5000"})
      {
        const Problem problem = shipped("step-1-stability", {entry});
        EXPECT_THROW(spectral_radius(problem, 0.5, 4), InputError) << entry;
      }
  }
} // namespace
