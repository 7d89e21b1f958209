#include <hereditas/base/format.h>
#include <hereditas/output/files.h>
#include <hereditas/output/plot.h>
#include <hereditas/output/probe_plot.h>

#include <boost/property_tree/detail/rapidxml.hpp>
#include <gtest/gtest.h>

#include <cmath>

#include "input/scratch_folder.h"

namespace hereditas
{
  namespace
  {
    bool
    contains(const std::string &text, const std::string &part)
    {
      return text.find(part) != std::string::npos;
    }

    void
    expect_sound(std::string svg)
    {
      EXPECT_FALSE(contains(svg, "nan") || contains(svg, "inf"));
      namespace xml = boost::property_tree::detail::rapidxml;
      EXPECT_NO_THROW(xml::xml_document<>().parse<xml::parse_validate_closing_tags>(svg.data()));
    }

    std::string
    line_plot(const std::vector<double> &x, const std::vector<double> &y, const bool logarithmic)
    {
      return to_svg({{"", {"x", logarithmic}, {"y", logarithmic}, {{"curve", x, y}}}});
    }

    TEST(Plot, TextsStayText)
    {
      const std::string svg = to_svg({{"</text>&\x01\xFF\xED\xA0\x80é", {}, {}, {}}});
      expect_sound(svg);
      EXPECT_TRUE(contains(svg, "&lt;/text&gt;&amp; \uFFFD\uFFFD\uFFFD\uFFFDé"));
    }

    TEST(Plot, DrawsAnyData)
    {
      expect_sound(to_svg({}));
      for (const std::vector<double> &values : std::vector<std::vector<double>>{{},
                                                                                {0., 0.},
                                                                                {3.},
                                                                                {NAN, INFINITY},
                                                                                {-1.7e308, 1.7e308},
                                                                                {5e-324, 1e-323},
                                                                                {1e-300, 1e300},
                                                                                {1., 1. + 1e-15},
                                                                                {1., 1. + 1e-9},
                                                                                {-1., 0., 1.}})
        for (const bool logarithmic : {false, true})
          {
            const std::string svg = line_plot(values, values, logarithmic);
            expect_sound(svg);
            EXPECT_LT(svg.size(), 10000U);
          }
    }

    TEST(Plot, TicksAreRound)
    {
      EXPECT_TRUE(contains(line_plot({0.013, 0.97}, {1., 2.}, false), ">0.4<"));
      EXPECT_TRUE(contains(line_plot({4., 32.}, {4., 32.}, true), ">20<"));
      EXPECT_TRUE(contains(line_plot({3e-9, 0.2}, {1., 2.}, true), ">\u22125</tspan>"));
    }

    TEST(Plot, ThinningKeepsASpike)
    {
      std::vector<double> x, y;
      for (int i = 0; i <= 200000; ++i)
        {
          x.push_back(i);
          y.push_back(i == 100000 ? 1. : 0.);
        }
      const std::string svg = line_plot(x, y, false);
      EXPECT_LT(svg.size(), 50000U);
      // The middle of the frame's 560 pixels, and a margin of 1/22 below the top of its 320.
      EXPECT_TRUE(contains(svg, "L280 14.5"));
    }

    std::string
    probe_plot(const std::function<double(double)> &time, const std::function<double(double)> &u)
    {
      const reading::Folder folder;
      std::string probes = "time,probe_1\n0," + exact_text(u(0.)) + "\n";
      std::string steps = "step,time,step_size,order,stored_vectors\n";
      for (int i = 1; i <= 50000; ++i)
        {
          const double now = time(i / 50000.), size = now - time((i - 1) / 50000.);
          probes += exact_text(now) + "," + exact_text(u(now)) + "\n";
          steps += std::to_string(i) + "," + exact_text(now) + "," + exact_text(size) + ",1,2\n";
        }
      folder.write("probes.csv", probes);
      folder.write("steps.csv", steps);
      Problem problem;
      problem.output.directory = folder.path;
      problem.output.probes = {{0.25, 0., 0.}};
      write_probe_plot(problem);
      return read_file(folder.path / "probes.svg");
    }

    TEST(ProbePlot, TimeIsLogarithmicOnlyOverManyDecades)
    {
      const auto graded = [](const double s) { return std::pow(10., 12. * (s - 1.)); };
      const std::string slow = probe_plot(graded, [](const double t) { return t; });
      expect_sound(slow);
      EXPECT_TRUE(contains(slow, "probe 1 at (0.25)"));
      EXPECT_TRUE(contains(slow, "y=\"340\">0.4<"));
      EXPECT_LT(slow.size(), 150000U);
      EXPECT_TRUE(contains(probe_plot(graded, [](const double t) { return std::pow(t, 0.1); }),
                           "y=\"340\">10<tspan"));
    }
  } // namespace
} // namespace hereditas
