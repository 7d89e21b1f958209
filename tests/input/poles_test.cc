#include <hereditas/input/describe.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    std::string
    first_warning(const Overrides &overrides)
    {
      const std::vector<std::string> all = warnings(problem_with(overrides));
      return all.empty() ? "" : all.front();
    }

    TEST(Poles, AreNamedWithTheirEntryAndTime)
    {
      const std::vector<std::pair<std::string, std::string>> poles{
        {"1/(t - 0.5)", "0.5"},
        {"(t - 1/3)^-2", "0.333333"},
        {"1/(t^2 - 0.5)", "0.707107"},
        {"1/(t^2 - 0.6*t + 0.09)", "0.3"},
        {"1/abs(t - 0.7)", "0.7"},
        {"1/(1 + cos(4*t))", "0.785398"},
        {"tan(2*t)", "0.785398"},
        {"gamma(0.25 - t)", "0.25"},
        {"100 + sin(t) + 1e-3/(t - 0.5)", "0.5"},
        {"sin(pi*x)/((1 + x)*(t - 0.5))", "0.5"},
        {"u*(1 - u)/(t - 0.5)", "0.5"},
        {"if(x < 0.1 && t > 0.5, 1/(t - 0.5), 0)", "0.5"},
        {"sin(t - 0.25)/(t - 0.25)/(t - 0.5)", "0.5"},
        {"1/(1 - t)", "1"},
        {"1/t", "0"},
        {"1/(1 - exp(-t))", "0"}};
      for (const auto &[source, time] : poles)
        EXPECT_TRUE(mentions(first_warning({"Equation/Source = " + source}),
                             {"Equation/Source: ", "pole at t = " + time + " "}))
          << source;
    }

    TEST(Poles, AreFoundInCoefficientsAndBoundaryDataAndOnAMeshFile)
    {
      const Folder folder;
      const std::string file = "Mesh/File = " + folder.write("a.msh", "").string();
      for (const std::string entry : {"Equation/Velocity", "Equation/Delay 1/Reaction",
                                      "Boundary 1/Value", "Equation/Exact solution"})
        EXPECT_TRUE(
          mentions(first_warning({file, "Equation/Delay 1/Lag = 1", entry + " = x/(t - 0.5)"}),
                   {entry + ": ", "pole at t = 0.5 "}));
    }

    TEST(Poles, AreNotSeenInIntegrableOrRemovableSingularities)
    {
      for (const std::string source : {"t^-0.5",
                                       "t^-0.99",
                                       "log(t)/t^0.95",
                                       "abs(t - 0.5)^-0.5",
                                       "log(abs(t - 0.5))",
                                       "sin(t)/t",
                                       "(1 - exp(-t))/t",
                                       "(t^2 - 0.09)/(t - 0.3)",
                                       "sin(t - 0.5)/(t - 0.5)",
                                       "(t - 0.3)^2/(1 - cos(t - 0.3))",
                                       "(exp(t) - 1 - t - t^2/2)/t^3",
                                       "exp(-1/t)/t^2",
                                       "tan(2*t)*cos(2*t)",
                                       "1/((t - 0.5)^2 + 1e-10)",
                                       "1/(t + 1e-12)",
                                       "1/(t - 1.001)",
                                       "if(t < 0.4, 1/(t - 0.5), 0)",
                                       "if(x > 2, 1/(t - 0.5), 0)",
                                       "if(t > 1, 1/(t - 1), 0)",
                                       "gamma(1 + t)",
                                       "1/gamma(0.5 - t)"})
        EXPECT_EQ(first_warning({"Equation/Source = " + source}), "") << source;
    }
  } // namespace
} // namespace hereditas::reading
