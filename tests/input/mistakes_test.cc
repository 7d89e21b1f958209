#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    using Parts = std::vector<std::string>;

    /** The last override of each case is the one to blame. */
    void
    expect_refused(const std::vector<std::pair<Overrides, std::string>> &cases,
                   const Overrides &common = {})
    {
      for (auto [overrides, cause] : cases)
        {
          const std::string entry = overrides.back().substr(0, overrides.back().find(" ="));
          overrides.insert(overrides.begin(), common.begin(), common.end());
          EXPECT_TRUE(mentions(refusal("", overrides), {"--set: " + entry + ": ", cause}));
        }
    }

    TEST(ParameterMistakes, Syntax)
    {
      const std::vector<std::pair<std::string, Parts>> cases{
        {"subsection Time\nset End tme = 1\nend", {"case.prm:2: Time/End tme: ", "'End time'?"}},
        {"set Degree = 1", {"case.prm:1: Degree: this entry belongs in subsection Element"}},
        {"subsection Mesh\nset Dimension = 1\nend", {"case.prm:2: Mesh/Dimension: ", "top level"}},
        {"subsection Boundary\nset Where = x\nend", {"belongs in subsection Boundary N"}},
        {"subsection Equaton\nend", {"case.prm:1: ", "'Equation'?"}},
        {"subsection Delay 1\nend", {"case.prm:1: ", "belongs in subsection Equation"}},
        {"subsection Equation\nsubsection Delay\nend\nend", {"case.prm:2: ", "'Delay 1'"}},
        {"subsection Boundary N\nend", {"needs a number"}},
        {"subsection Boundary 99999999999999999999\nend", {"needs a number, at most"}},
        {"\nsubsection Mesh\nset Cells = 2", {"case.prm:2: Mesh: ", "no 'end'"}},
        {"subsection Mesh\nsubsection Time\nend", {"case.prm:2: ", "'end' of Mesh missing"}},
        {"subsection Mesh\nend\nend", {"case.prm:3: ", "closes no subsection"}},
        {"subsection Time\nEnd time = 2\nend", {"case.prm:2: ", "'set' missing"}},
        {"subsction Mesh", {"case.prm:1: ", "'subsection'?"}},
        {"include", {"a name must follow"}},
        {"Dimension = 2", {"case.prm:1: ", "'set'"}},
        {"set Dimension 2", {"case.prm:1: ", "no '='"}},
        {"set Dimension =", {"case.prm:1: Dimension: the value is missing"}},
        {"set Dimension = 1\nset dimension = 1",
         {"case.prm:2: Dimension: ", "twice", "case.prm:1"}},
        {"$MeshFormat\n2.2 0 8", {"Gmsh"}},
        {"subsection Equation\nsubsection Delay 2\nend\nend",
         {"case.prm:2: Equation/Delay 2/Lag: ", "required"}},
        {"subsection Equation\nsubsection Memory 1\nend\nend",
         {"case.prm:2: Equation/Memory 1/Kernel: ", "required"}},
        {"subsection Boundary 2\nend", {"case.prm:1: Boundary 2: ", "ids 0 to 1", "Where"}}};
      for (const auto &[text, parts] : cases)
        EXPECT_TRUE(mentions(refusal(text), parts));
      EXPECT_TRUE(mentions(refusal("", {"Time/End time"}), {"--set: ", "no '='"}));
      EXPECT_TRUE(mentions(refusal("", {"Tme/Step = 1"}), {"--set: ", "'Time'?"}));
    }

    TEST(ParameterMistakes, Formulas)
    {
      expect_refused(
        {{{"Equation/Source = 2x"}, "*"},
         {{"Equation/Source = y"}, "Dimension = 1"},
         {{"Equation/Reaction = 1,5"}, "decimal"},
         {{"Constants = kappa = 1", "Equation/Reaction = kapa"}, "kappa"},
         {{"Equation/Reaction = u"}, "may depend on x, t"},
         {{"Equation/Reaction = 1/0"}, "finite"},
         {{"Equation/History = 1/t"}, "finite"},
         {{"Equation/Source = u_delay3"}, "no subsection Delay 3"},
         {{"Equation/Delay 1/Lag = 1", "Equation/Reaction = u_delay1"}, "only the Source"},
         {{"Equation/Delay 1/Lag = x"}, "may depend on t"},
         {{"Equation/Source = manufactured"}, "Exact solution"},
         {{"Boundary/Value = exact"}, "Exact solution"},
         {{"Boundary 0/Coefficient = 1"}, "robin"},
         {{"Dimension = 2", "Equation/Velocity = 1"}, "one formula a direction"},
         {{"Dimension = 2", "Equation/Velocity = 1, 0"}, "';'"},
         {{"Equation/Velocity = 1; 0"}, "2 formulas"},
         {{"Constants = a = 1,5"}, "decimal comma"},
         {{"Constants = a = 1, a = 2"}, "twice"},
         {{"Constants = a = b, b = 2"}, "b"},
         {{"Constants = t = 1"}, "already has a meaning"},
         {{"Constants = 2a = 1"}, "not a name"}});
    }

    TEST(ParameterMistakes, Numbers)
    {
      expect_refused(
        {{{"Dimension = 4"}, "1 to 3"},
         {{"Mesh/Cells = 2.5"}, "whole number"},
         {{"Mesh/Cells = -1"}, "whole number"},
         {{"Mesh/Upper corner = 1,5"}, "decimal comma"},
         {{"Mesh/Lower corner = 1"}, "above the lower"},
         {{"Mesh/Lower corner = -1e308", "Mesh/Upper corner = 1e308"}, "double precision"},
         {{"Mesh/Lower corner = 1e15", "Mesh/Upper corner = 1e15 + 1", "Mesh/Cells = 32"},
          "double precision"},
         {{"Mesh/File = no such.msh"}, "does not exist"},
         {{"Time/End time = 1,5"}, "decimal"},
         {{"Time/End time = 0"}, "positive"},
         {{"Time/End time = sqrt(-1)"}, "finite"},
         {{"Time/End time = t"}, "constant number"},
         {{"Time/Step = automatic"}, "auto"},
         {{"Time/Maximum step = 0.1", "Time/Step = 0.5"}, "Maximum step"},
         {{"Time/Relative tolerance = 1"}, "below 1"},
         {{"Time/Relative tolerance = 1e-15"}, "1e-14"},
         {{"Time/Absolute tolerance = -1"}, "negative"},
         {{"Time/Absolute tolerance = 0", "Time/Relative tolerance = 0"}, "both be 0"},
         {{"Output/Probes = 0,5"}, "decimal comma"},
         {{"Output/Probes = 0.5; 1.01"}, "x = 1.01 lies outside"},
         {{"Output/Times = -1"}, "before the start"},
         {{"Output/Times = 0.1,,0.2"}, "missing"},
         {{"Output/Times = 0,1; 0,2"}, "rather than ';'"},
         {{"Output/Times = 1", "Output/Interval = 1"}, "not both"},
         {{"Output/Directory = a\nb"}, "line break"}});
    }

    TEST(ParameterMistakes, Signs)
    {
      expect_refused(
        {{{"Equation/Delay 1/Lag = -1"}, "negative"},
         {{"Equation/Delay 1/Lag = 0.9 - t"}, "when t = 0.9"},
         {{"Equation/Delay 1/Lag = sqrt(0.5 - t)"}, "finite"},
         {{"Equation/Memory 1/Kernel = 1", "Equation/Memory 1/Window = -1"}, "positive"},
         {{"Equation/Diffusion = -1e-30"}, "negative"},
         {{"Dimension = 3", "Equation/Diffusion = 1.9 - z - t"}, "z = 1 when t = 0.9"}});
      EXPECT_NO_THROW(problem_with(
        {"Mesh/Lower corner = -2", "Mesh/Upper corner = -1", "Equation/Diffusion = sin(pi*x)",
         "Equation/Delay 1/Lag = 1 - t", "Equation/Delay 1/Diffusion = -1"}));
    }

    TEST(ParameterMistakes, UnsupportedCombinations)
    {
      const std::string fractional = "Equation/Time derivative order = 0.5";
      expect_refused(
        {{{"Equation/Time derivative order = 1.5"}, "(0, 1]"},
         {{"Equation/Time derivative order = 0"}, "(0, 1]"},
         {{fractional, "Time/Scheme = crank-nicolson"}, "crank-nicolson"},
         {{fractional, "Time/Scheme = backward-euler"}, "backward-euler"},
         {{fractional, "Time/Scheme = forward-euler"}, "forward-euler"},
         {{fractional, "Time/Order = 2", "Time/Start = history"}, "order of 1"},
         {{"Time/Start = history"}, "fixed Order"},
         {{"Time/Source rule = midpoint"}, "crank-nicolson"},
         {{"Time/Scheme = crank-nicholson"}, "'crank-nicolson'?"},
         {{"Time/Scheme = runge-kutta"}, "bdf, crank-nicolson"},
         {{"Time/Scheme = crank-nicolson", "Time/Order = 3"}, "only bdf"},
         {{"Element/Degree = 21"}, "lagrange has the degrees 1 to 20"},
         {{"Element/Family = b-spline", "Element/Degree = 11"}, "1 to 10"},
         {{"Element/Family = h-bezier", "Element/Degree = 1"}, "2 to 10"},
         {{"Element/Shape parameter = h"}, "lagrange"},
         {{"Convergence study/Refine = degree", "Convergence study/Levels = 20"}, "degree 21"}});
      EXPECT_NO_THROW(problem_with({"Time/Scheme = l1", "Convergence study/Refine = time"}));
      EXPECT_NO_THROW(problem_with({"Time/Scheme = crank-nicolson", "Time/Order = 2"}));

      const Folder folder;
      expect_refused({{{"Element/Family = b-spline"}, "b-spline needs a box"},
                      {{"Element/Family = c-bezier"}, "needs a box"},
                      {{"Element/Family = dual-bernstein"}, "needs a box"},
                      {{"Equation/Diffusion = -1"}, "negative"}},
                     {"Mesh/File = " + folder.write("a.msh", "").string()});
    }

    TEST(ParameterMistakes, DualBernstein)
    {
      Overrides valid{"Element/Family = dual-bernstein", "Mesh/Cells = 1"};
      expect_refused({{{"Dimension = 2", valid[0]}, "Dimension = 1"},
                      {{"Mesh/Cells = 2"}, "one cell"},
                      {{"Mesh/Refinements = 1"}, "one cell"},
                      {{"Convergence study/Refine = space"}, "one cell"},
                      {{"Element/Stabilization = supg"}, "supg"},
                      {{"Equation/Velocity = t"}, "constant"},
                      {{"Equation/Delay 1/Lag = 1", "Equation/Delay 1/Reaction = x"}, "constant"}},
                     valid);

      valid.insert(valid.end(), {"Boundary/Type = neumann", "Boundary 0/Value = 1"});
      EXPECT_TRUE(mentions(refusal("", valid), {"Boundary: dual-bernstein needs Dirichlet ends"}));
      valid.emplace_back("Boundary 1/Value = 1");
      EXPECT_NO_THROW(problem_with(valid));
    }

    TEST(ParameterMistakes, Files)
    {
      const Folder folder;
      folder.write("b.prm", "\ninclude ./a.prm");
      folder.write("end.prm", "end");
      EXPECT_TRUE(mentions(refusal_of_file(folder.write("a.prm", "include b.prm")),
                           {"b.prm:2: include: ", "cycle", "a.prm -> ", "b.prm -> "}));
      EXPECT_TRUE(mentions(refusal_of_file(folder.write("c.prm", "include none.prm")),
                           {"c.prm:1: include: ", "none.prm' does not exist"}));
      EXPECT_TRUE(
        mentions(refusal_of_file(folder.write("d.prm", "subsection Mesh\ninclude end.prm")),
                 {"end.prm:1: ", "closes no"}));
      EXPECT_TRUE(mentions(refusal_of_file(folder.path), {"is a directory"}));
      EXPECT_TRUE(mentions(refusal_of_file("/dev/null"), {"is a device"}));
      EXPECT_TRUE(mentions(refusal("\177ELF\2\1\1"), {"case.prm:1: ", "code 2", "binary"}));
      EXPECT_TRUE(
        mentions(refusal_of_file(folder.write("empty.prm", "")), {"empty.prm: ", "is empty"}));
      EXPECT_TRUE(mentions(refusal("\xFF\xFE\x01\xDC"), {"case.prm: ", "damaged"}));
    }

    TEST(ParameterMistakes, LimitsOnFiles)
    {
      const Folder folder;
      folder.write("large.prm", std::string(2100000, '#'));
      EXPECT_TRUE(
        mentions(refusal_of_file(folder.write("twice.prm", "include large.prm\ninclude large.prm")),
                 {"limit of 4 MB"}));
      std::filesystem::resize_file(folder.path / "large.prm", 1u << 30);
      EXPECT_TRUE(mentions(refusal_of_file(folder.path / "large.prm"), {"limit of 4 MB"}));

      // Each file includes the next one twice.
      folder.write("20", "");
      for (int i = 0; i < 20; ++i)
        {
          const std::string line = "include " + std::to_string(i + 1) + "\n";
          folder.write(std::to_string(i), line + line);
        }
      EXPECT_TRUE(mentions(refusal_of_file(folder.path / "0"), {"limit of 16"}));
      EXPECT_TRUE(mentions(refusal_of_file(folder.path / "5"), {"limit of 1000 includes"}));
    }

    TEST(ParameterMistakes, LimitsOnTheProblem)
    {
      expect_refused(
        {{{"Time/Step = 1e-10"}, "limit is 1e+09"},
         {{"Time/Maximum step = 1e-300"}, "limit is 1e+09"},
         {{"Time/Step = 1e-8", "Convergence study/Refine = time", "Convergence study/Levels = 5"},
          "limit is 1e+09"},
         {{"Output/Interval = 1e-300"}, "limit is 100000"},
         {{"Dimension = 3", "Mesh/Cells = 2^30"}, "GB of memory"},
         {{"Dimension = 2", "Mesh/Refinements = 30"}, "GB of memory"},
         {{"Dimension = 3", "Convergence study/Refine = both", "Convergence study/Levels = 12"},
          "GB of memory"}});

      Overrides delays(257);
      for (std::size_t i = 0; i < delays.size(); ++i)
        delays[i] = "Equation/Delay " + std::to_string(i) + "/Lag = 1";
      EXPECT_TRUE(mentions(refusal("", delays), {"Delay 256: ", "limit of 256"}));
    }
  } // namespace
} // namespace hereditas::reading
