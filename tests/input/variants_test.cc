#include <boost/locale/encoding_utf.hpp>

#include <algorithm>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    std::string
    sample_with(const std::string &from, const std::string &to)
    {
      std::string text = sample;
      EXPECT_TRUE(mentions(text, {from}));
      for (std::size_t at = text.find(from); at != std::string::npos;
           at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
      return text;
    }

    template <typename Unit>
    std::string
    widened(const std::string &text, const bool big_endian)
    {
      std::string bytes;
      for (const Unit unit : boost::locale::conv::utf_to_utf<Unit>(text))
        for (std::size_t i = 0; i < sizeof(Unit); ++i)
          bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
      return bytes;
    }

    void
    expect_sample(const std::string &bytes)
    {
      EXPECT_EQ(parse_problem(bytes).signature, parse_problem(sample).signature);
    }

    TEST(ParameterVariants, Encodings)
    {
      const std::string text = sample_with("0.5 - y", "0.5 − y") + "# Bézier 𝛼\n";
      for (const std::string &marked : {text, "\uFEFF" + text})
        {
          expect_sample(marked);
          for (const bool big_endian : {false, true})
            expect_sample(widened<char16_t>(marked, big_endian));
        }
      expect_sample(widened<char32_t>("\uFEFF" + text, false));
      expect_sample(sample_with("0.5 - y", "0.5\xA0\x96 y") + "# B\xE9zier \x80\xE9");
      expect_sample(text + "\x1A");
    }

    TEST(ParameterVariants, SpacesCaseAndSigns)
    {
      const std::vector<std::pair<std::string, std::string>> changes{
        {"\n", "\r\n"},
        {"\n", "\r"},
        {"\n", " \t\n\n"},
        {"\n", " # it's C:\\\n"},
        {" ", "\t"},
        {" ", "   "},
        {" ", "\u00A0"},
        {" ", "\u202F"},
        {"e", "e\u200B"},
        {" = ", "="},
        {"set ", "SET "},
        {"end", "End"},
        {"subsection Mesh", "SubSection MESH"},
        {"End time", "end  TIME"},
        {"Delay 1", "delay1"},
        {"b-spline", "B-Spline"},
        {"b-spline", "b spline"},
        {"b-spline", "\"b_spline\""},
        {"-", "−"},
        {"-", "–"},
        {"*", "×"},
        {"*", "·"},
        {"^", "**"},
        {"*", " \\\r\n   * \\ # why\n"},
        {"  set Degree", "end\nsubsection Element\n  set Degree"}};
      for (const auto &[from, to] : changes)
        {
          SCOPED_TRACE(to);
          expect_sample(sample_with(from, to));
        }
    }

    TEST(ParameterVariants, LineNumbersSurviveLineEndsAndContinuations)
    {
      for (const char *text : {"#\r\nset Constants = \\\r\n a = 1\r\nset Dimension = 4",
                               "\r\r\rset Dimension = \\\r4"})
        EXPECT_TRUE(mentions(refusal(text), {"case.prm:4: Dimension: "}));
    }

    TEST(ParameterVariants, PathsWithQuotesSpacesAndAccents)
    {
      const Folder folder;
      const auto mesh = folder.write("mes données/l'aile 2.msh", "");
      for (const std::string name : {"mes données/l'aile 2.msh", "\"mes données/l'aile 2.msh\"",
                                     "'mes données/l'aile 2.msh'", "“mes données/l'aile 2.msh”",
                                     "mes donn\351es\\l'aile 2.msh"})
        EXPECT_EQ(read_problem(
                    folder.write("é a.prm", "subsection Mesh\nset File = " + name + " # wing\nend"))
                    .mesh.file,
                  mesh);
    }

    TEST(ParameterVariants, IncludesResolveBesideTheIncludingFileAndMayBeOverridden)
    {
      const Folder folder;
      folder.write("common/base.prm", "include sample.prm\nsubsection Time\ninclude time.prm\nend");
      folder.write("common/sample.prm", widened<char16_t>(sample, false));
      folder.write("common/time.prm", "set End time = 3\nset Step = 0.5");
      const auto file =
        folder.write("case.prm", "Include common/base.prm\nsubsection Time\nset Step = 0.25\nend");

      const Problem problem = read_problem(file);
      EXPECT_EQ(problem.dimension, 2u);
      EXPECT_EQ(problem.time.end_time, 3.);
      EXPECT_EQ(problem.time.step, 0.25);
      EXPECT_TRUE(mentions(problem.origin("Time/End time"), {"common/time.prm:1: Time/End time"}));
      EXPECT_EQ(read_problem(file, {"Time/Step = 1", " time / STEP=1/8"}).time.step, 0.125);
    }
  } // namespace
} // namespace hereditas::reading
