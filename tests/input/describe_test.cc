#include <hereditas/input/describe.h>

#include <sstream>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    std::string
    warnings_with(const Overrides &overrides)
    {
      std::string text;
      for (const std::string &warning : warnings(problem_with(overrides)))
        text += warning;
      return text;
    }

    TEST(Describe, ShowsTheProblemInTheUsersWords)
    {
      EXPECT_TRUE(mentions(describe(parse_problem(sample)),
                           {"D_t^0.5 u - div((a*(2 - sin(x))) grad u) + (0.5 - y; x^2) . grad u",
                            "+ (-1e-2) u_memory1", "= u*(1 - u_delay1)", "lag = tau", "ages 0 to 2",
                            "tau = 0.5", "for t < 0: u = exp(-t)*cos(x)", "8 x 4 cells",
                            "id 1 (x+): flux + 2 u = 0", "elsewhere: u = 0", "b-spline of degree 3",
                            "0 to 2 by bdf"}));
    }

    TEST(Describe, WarnsOfDelayedDiffusionThatDominates)
    {
      Overrides overrides{"Equation/Diffusion = 1", "Equation/Delay 1/Lag = 1",
                          "Equation/Delay 1/Diffusion = -x"};
      EXPECT_EQ(warnings_with(overrides), "");
      overrides.insert(overrides.end(),
                       {"Equation/Delay 2/Lag = 2", "Equation/Delay 2/Diffusion = t/2"});
      EXPECT_TRUE(mentions(warnings_with(overrides), {"summed over all delays", "fine modes"}));
      overrides.emplace_back("Equation/Delay 2/Lag = 0");
      EXPECT_EQ(warnings_with(overrides), "");
    }

    TEST(Describe, WarnsOfAShapeParameterThatDoesNotShrink)
    {
      const auto warning = [](const std::string &shape, const std::string &refine) {
        return warnings_with({"Element/Family = c-bezier", "Element/Shape parameter = " + shape,
                              "Convergence study/Refine = " + refine});
      };
      EXPECT_TRUE(mentions(warning("1 + h", "space"), {"does not shrink"}));
      EXPECT_EQ(warning("1", "time") + warning("pi*h", "space") + warning("0", "both"), "");
    }

    TEST(Describe, WarnsOfDroppedOutputTimes)
    {
      EXPECT_TRUE(mentions(warnings_with({"Output/Times = 3, 0.5, 2"}),
                           {"Output/Times: ", "from 2 on", "dropped"}));
      EXPECT_EQ(warnings_with({"Output/Times = 3*0.1", "Time/End time = 0.3"}), "");
    }

    TEST(Describe, WarnsOfBoxEntriesBesideAMeshFile)
    {
      const Folder folder;
      const std::string file = "Mesh/File = " + folder.write("a.msh", "").string();
      EXPECT_EQ(warnings_with({file}), "");
      EXPECT_TRUE(
        mentions(warnings_with({file, "Mesh/Cells = 64"}), {"Mesh/Cells: ", "no effect"}));
    }

    TEST(Describe, TheTemplateHoldsTheDefaults)
    {
      const std::string text = parameter_template();
      EXPECT_EQ(parse_problem(text).used_parameters, parse_problem("").used_parameters);
      EXPECT_TRUE(
        mentions(text, {"# subsection Delay 1", "set Lag ", "set Kernel ", "set Where "}));
    }

    TEST(Describe, TheManualIsCurrent)
    {
      const std::string file = HEREDITAS_SOURCE_DIR "/doc/parameters.md";
      if (std::getenv("HEREDITAS_UPDATE_MANUAL") != nullptr)
        std::ofstream(file) << parameter_manual();
      std::ostringstream text;
      text << std::ifstream(file).rdbuf();
      EXPECT_EQ(text.str(), parameter_manual()) << "run again with HEREDITAS_UPDATE_MANUAL=1";
    }
  } // namespace
} // namespace hereditas::reading
