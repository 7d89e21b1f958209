// Seeded draws of problems whose solutions are known in closed form.

#include <gtest/gtest.h>

#include <random>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** Unlike the standard distributions, this draws the same with every library. */
    class Draws
    {
    public:
      explicit Draws(const unsigned int seed)
        : generator(seed)
      {
      }

      double
      between(const double lowest, const double highest)
      {
        return lowest + (highest - lowest) * static_cast<double>(generator()) / 0x1p32;
      }

      double
      power_of_ten(const double lowest, const double highest)
      {
        return std::pow(10., between(lowest, highest));
      }

    private:
      std::mt19937 generator;
    };

    std::string
    text(const double value)
    {
      return "(" + exact_text(value) + ")";
    }

    std::string
    listed(const Entries &entries)
    {
      std::string lines;
      for (const std::string &line : entries)
        lines += line + "\n";
      return lines;
    }

    /** A kernel of unit mass that is negligible below the age `gap`. */
    struct LateKernel
    {
      std::string formula;
      double gap, mean, width;
    };

    LateKernel
    draw_kernel(Draws &draws, const unsigned int kind)
    {
      const double gap = draws.power_of_ten(-1., 1.), rate = draws.between(100., 400.) / gap;
      if (kind == 0)
        {
          const double r = draws.between(20., 60.) / gap;
          return {"if(age > " + text(gap) + ", " + text(r) + "*exp(-" + text(r) + "*(age - " +
                    text(gap) + ")), 0)",
                  gap, gap + 1. / r, 1. / r};
        }
      if (kind == 1)
        {
          const double width = gap * draws.power_of_ten(-4., -1.7);
          return {"exp(-((age - " + text(1.1 * gap) + ")/" + text(width) + ")^2)/" +
                    text(width * std::sqrt(M_PI)),
                  gap, 1.1 * gap, width};
        }
      // A gamma density, whose mean lies six deviations above the gap.
      const double shape = 1.35 * gap * rate + 200., r = shape / (1.35 * gap);
      return {"exp(" + text(shape - 1.) + "*log(" + text(r) + "*age) - " + text(r) + "*age - " +
                text(std::lgamma(shape) - std::log(r)) + ")",
              gap, shape / r, std::sqrt(shape) / r};
    }

    TEST(DrawnProblems, LateKernelsActLikeTheirLags)
    {
      Draws draws(1);
      for (unsigned int i = 0; i < 12; ++i)
        {
          const LateKernel kernel = draw_kernel(draws, i % 3);
          const double scale = draws.power_of_ten(-12., 12.);
          const double c = draws.between(0.3, 1.5) / kernel.gap;
          // For u' = -c K * u the Laplace transform is a series in c K(s) / s. Its third term
          // starts at twice the gap, and the second is linear in t once K has ended.
          const double end_time = 1.99 * kernel.gap, since = end_time - kernel.mean;
          const double expected = 1. - c * since;
          Entries entries = scalar + Entries{entry("Equation/Initial value", scale),
                                             entry("Time/End time", end_time),
                                             "Equation/Memory 1/Kernel = " + kernel.formula,
                                             entry("Equation/Memory 1/Reaction", c),
                                             "Time/Relative tolerance = 1e-7"};
          // A fixed step has to resolve the bend that the kernel gives the solution.
          if (i % 2 == 1 && kernel.width > end_time / 150.)
            entries.push_back(entry("Time/Step", kernel.width / 8.));
          EXPECT_NEAR(Solved(entries).value() / scale, expected, 2e-5) << listed(entries);
        }
    }

    TEST(DrawnProblems, PulseTrainsAddUp)
    {
      Draws draws(2);
      for (unsigned int i = 0; i < 16; ++i)
        {
          const double period = draws.power_of_ten(-3., 4.), scale = draws.power_of_ten(-12., 12.);
          const double width = period * draws.power_of_ten(-5., -1.5);
          const double phase = draws.between(0.2, 0.8), decay = draws.between(0., 0.2) / period;
          const int n_pulses = static_cast<int>(draws.between(3., 30.));
          const std::string offset = "(t - " + text(period) + "*(floor(t/" + text(period) + ") + " +
                                     text(phase) + "))/" + text(width);
          // With each shape, the integral of the pulse against exp(decay t).
          const double z = decay * width;
          const auto [shape, weight] =
            i % 2 == 0 ?
              std::pair("exp(-(" + offset + ")^2)", std::sqrt(M_PI) * std::exp(z * z / 4.)) :
              std::pair("(abs(" + offset + ") < 1)", 2. * std::sinh(z) / z);
          double expected = 0.;
          for (int k = 0; k < n_pulses; ++k)
            expected += weight * std::exp(-decay * period * (n_pulses - k - phase));
          const Entries entries =
            scalar + Entries{"Equation/Source = " + text(scale / width) + "*" + shape,
                             entry("Equation/Reaction", decay), "Time/Relative tolerance = 1e-7",
                             entry("Time/End time", n_pulses * period)};
          EXPECT_NEAR(Solved(entries).value() / scale, expected, 1e-4 * expected)
            << listed(entries);
        }
    }

    TEST(DrawnProblems, ThinPlatesCoolWithEverySolver)
    {
      Draws draws(3);
      for (unsigned int i = 0; i < 12; ++i)
        {
          const double scale = draws.power_of_ten(-12., 12.), height = draws.power_of_ten(-4., 0.);
          const double end_time = draws.between(0.02, 0.2);
          const std::string solver = std::array{"auto", "direct", "multigrid"}[i % 3];
          const Entries entries = {"Dimension = 2",
                                   "Mesh/Upper corner = 1, " + exact_text(height),
                                   "Mesh/Cells = 12",
                                   "Boundary/Type = neumann",
                                   "Equation/Diffusion = 1",
                                   "Equation/Initial value = " + text(scale) + "*cos(pi*x)",
                                   "Solver/Method = " + solver,
                                   "Time/Relative tolerance = 1e-6",
                                   entry("Time/End time", end_time)};
          EXPECT_NEAR(Solved(entries).value({0., height / 2.}) / scale,
                      std::exp(-M_PI * M_PI * end_time), 1e-4)
            << listed(entries);
        }
    }
  } // namespace
} // namespace hereditas::test
