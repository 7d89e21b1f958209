#include <hereditas/output/plot.h>

#include <charconv>
#include <limits>

#include "plot_scale.h"
#include "plot_text.h"
#include "plot_thinning.h"

namespace hereditas
{
  namespace
  {
    using namespace plotting;

    // Lengths are in pixels.
    constexpr double font_size = 13.;
    constexpr double title_size = 15.;
    constexpr double frame_width = 560.;
    constexpr double frame_height = 320.;
    constexpr double above_frame = 42.;
    constexpr double panel_height = above_frame + frame_height + 54.;
    constexpr double legend_spacing = 20.;
    constexpr double legend_indent = 52.;
    constexpr double widest_legend_text = 320.;
    constexpr auto legend_rows = static_cast<std::size_t>(frame_height / legend_spacing);

    /** Okabe and Ito's colours for colour-blind readers, but for the yellow. */
    constexpr std::array palette = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                    "#E69F00", "#56B4E9", "#333333"};

    /** Outlines around the current point, so that curves differ without colour too. */
    constexpr std::array marker_shapes = {
      "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0z", "m-3.2 -3.2h6.4v6.4h-6.4z",
      "m0 -4.6l4.2 7.4h-8.4z", "m0 -4.6l4.6 4.6l-4.6 4.6l-4.6 -4.6z", "m0 4.6l4.2 -7.4h-8.4z"};

    std::string
    pixels(const double length)
    {
      std::array<char, 32> text{};
      return {text.data(), std::to_chars(text.data(), text.data() + text.size(),
                                         std::round(10. * length) / 10. + 0.)
                             .ptr};
    }

    std::string
    move_to(const double x, const double y)
    {
      return "M" + pixels(x) + " " + pixels(y);
    }

    std::string
    path(const std::string &outline, const std::string &attributes)
    {
      return outline.empty() ? "" : "<path " + attributes + " d=\"" + outline + "\"/>\n";
    }

    std::string
    text(const double x, const double y, const std::string &xml, const std::string &attributes = {})
    {
      return "<text x=\"" + pixels(x) + "\" y=\"" + pixels(y) + "\"" +
             (attributes.empty() ? "" : " " + attributes) + ">" + xml + "</text>\n";
    }

    std::string
    tick_xml(const Scale::Tick &tick)
    {
      if (tick.exponent.empty())
        return tick.label;
      return tick.label + R"(<tspan dy="-6" font-size="10">)" + tick.exponent + "</tspan>";
    }

    double
    widest_label(const Scale &scale)
    {
      double widest = 0.;
      for (const Scale::Tick &tick : scale.ticks)
        widest = std::max(widest, font_size * text_width(tick.label + tick.exponent));
      return widest;
    }

    /** Calls @p visit with each point of a curve, and whether the axes can show it. */
    template <typename Visitor>
    void
    for_each_point(const Plot &plot, const Plot::Curve &curve, const Visitor &visit)
    {
      const auto shows = [](const Plot::Axis &axis, const double value) {
        return std::isfinite(value) && (!axis.logarithmic || value > 0.);
      };
      for (std::size_t i = 0; i < std::min(curve.x.size(), curve.y.size()); ++i)
        visit(curve.x[i], curve.y[i], shows(plot.x, curve.x[i]) && shows(plot.y, curve.y[i]));
    }

    Scale
    make_scale(const Plot &plot, const bool vertical)
    {
      double lowest = std::numeric_limits<double>::infinity(), highest = -lowest;
      bool markers = false;
      for (const Plot::Curve &curve : plot.curves)
        {
          markers = markers || curve.markers;
          for_each_point(plot, curve, [&](const double x, const double y, const bool shown) {
            if (!shown)
              return;
            lowest = std::min(lowest, vertical ? y : x);
            highest = std::max(highest, vertical ? y : x);
          });
        }
      return {lowest, highest, (vertical ? plot.y : plot.x).logarithmic,
              vertical || markers ? 0.05 : 0.};
    }

    /** One plot, in coordinates whose origin is the upper left corner of its frame. */
    class Panel
    {
    public:
      explicit Panel(const Plot &plot)
        : plot(plot)
        , x_scale(make_scale(plot, false))
        , y_scale(make_scale(plot, true))
      {
      }

      double
      left_margin() const
      {
        return std::max(42. + widest_label(y_scale), widest_label(x_scale) / 2.);
      }

      double
      right_margin() const
      {
        double margin = widest_label(x_scale) / 2.;
        for (const Plot::Curve &curve : plot.curves)
          if (!curve.label.empty())
            margin = std::max(margin, legend_indent + std::min(font_size * text_width(curve.label),
                                                               widest_legend_text));
        return margin + 14.;
      }

      std::string
      draw() const
      {
        std::string svg = axes();
        for (std::size_t index = 0; index < plot.curves.size(); ++index)
          svg += curve(index);
        return svg + legend();
      }

    private:
      std::string
      axes() const
      {
        std::string major, minor, labels;
        for (const Scale::Tick &tick : x_scale.ticks)
          {
            const double x = frame_width * tick.position;
            (tick.label.empty() ? minor : major) += move_to(x, 0.) + "v" + pixels(frame_height);
            if (!tick.label.empty())
              labels += text(x, frame_height + 20., tick_xml(tick));
          }
        for (const Scale::Tick &tick : y_scale.ticks)
          {
            const double y = frame_height * (1. - tick.position);
            (tick.label.empty() ? minor : major) += move_to(0., y) + "h" + pixels(frame_width);
            if (!tick.label.empty())
              labels += text(-8., y + 4.5, tick_xml(tick), R"(text-anchor="end")");
          }
        const std::string frame =
          "M0 0H" + pixels(frame_width) + "V" + pixels(frame_height) + "H0z";
        return path(minor, R"(stroke="#F1F1F1")") + path(major, R"(stroke="#DADADA")") +
               path(frame, R"(stroke="#555555" fill="none")") + labels +
               text(frame_width / 2., frame_height + 42.,
                    to_xml(plot.x.label, frame_width / font_size)) +
               text(-frame_height / 2., -20. - widest_label(y_scale),
                    to_xml(plot.y.label, (panel_height - 16.) / font_size),
                    "transform=\"rotate(-90)\"") +
               text(0., -14.,
                    to_xml(plot.title, (frame_width + right_margin()) / (1.08 * title_size)),
                    R"(text-anchor="start" font-weight="bold" font-size=")" + pixels(title_size) +
                      "\"");
      }

      /** The @p line, and the markers at the @p points, in the style of the curve @p index. */
      static std::string
      styled(const Plot::Curve &curve,
             const std::size_t index,
             const std::string &line,
             const std::vector<std::string> &points)
      {
        const std::string colour = palette[index % palette.size()];
        std::string markers;
        for (const std::string &point : points)
          markers += point + marker_shapes[index % marker_shapes.size()];
        return path(line, R"(fill="none" stroke=")" + colour + "\" " +
                            (curve.dashed ? R"(stroke-width="1.4" stroke-dasharray="6 5")" :
                                            R"(stroke-width="1.8")")) +
               path(curve.markers ? markers : "", "fill=\"" + colour + "\"");
      }

      std::string
      curve(const std::size_t index) const
      {
        const Plot::Curve &data = plot.curves[index];
        Thinning thinning;
        for_each_point(plot, data, [&](const double x, const double y, const bool shown) {
          const double column = shown ? frame_width * x_scale.position(x) : 0.;
          thinning.add(std::lround(2. * column), column,
                       shown ? frame_height * (1. - y_scale.position(y)) : NAN);
        });
        const Plot::Curve thinned = std::move(thinning).finish();

        std::string line;
        std::vector<std::string> points;
        for (std::size_t i = 0; i < thinned.x.size(); ++i)
          if (std::isfinite(thinned.y[i]))
            {
              const std::string point = move_to(thinned.x[i], thinned.y[i]);
              // A line of no length shows a point between two gaps as a dot.
              const bool starts = i == 0 || !std::isfinite(thinned.y[i - 1]);
              line += starts ? point + "h0" : "L" + point.substr(1);
              if (data.markers)
                points.push_back(point);
            }
        return styled(data, index, line, points);
      }

      /** Beside the frame, where it can hide nothing. */
      std::string
      legend() const
      {
        std::vector<std::size_t> labelled;
        for (std::size_t index = 0; index < plot.curves.size(); ++index)
          if (!plot.curves[index].label.empty())
            labelled.push_back(index);

        const std::string left_aligned = R"(text-anchor="start")";
        std::string svg;
        for (std::size_t row = 0; row < labelled.size(); ++row)
          {
            const double x = frame_width + 16., y = legend_spacing * (row + 0.5);
            if (row + 1 == legend_rows && labelled.size() > legend_rows)
              return svg + text(x, y + 4.5, std::to_string(labelled.size() - row) + " more",
                                left_aligned);
            const Plot::Curve &data = plot.curves[labelled[row]];
            svg += styled(data, labelled[row], move_to(x, y) + "h28", {move_to(x + 14., y)});
            svg += text(frame_width + legend_indent, y + 4.5,
                        to_xml(data.label, widest_legend_text / font_size), left_aligned);
          }
        return svg;
      }

      const Plot &plot;
      Scale x_scale;
      Scale y_scale;
    };
  } // namespace

  std::string
  to_svg(const std::vector<Plot> &plots)
  {
    const std::vector<Panel> panels(plots.begin(), plots.end());
    double left = 0., right = 0.;
    for (const Panel &panel : panels)
      {
        left = std::max(left, std::ceil(panel.left_margin()));
        right = std::max(right, std::ceil(panel.right_margin()));
      }

    const std::string width = pixels(left + frame_width + right);
    const std::string height = pixels(panel_height * std::max<std::size_t>(panels.size(), 1));
    std::string svg = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" +
                      width + "\" height=\"" + height + "\" viewBox=\"0 0 " + width + " " + height +
                      R"(" font-family="Helvetica, Arial, sans-serif" font-size=")" +
                      pixels(font_size) +
                      R"(" fill="#222222" text-anchor="middle" stroke-linecap="round")"
                      " stroke-linejoin=\"round\">\n"
                      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    for (std::size_t i = 0; i < panels.size(); ++i)
      svg += "<g transform=\"translate(" + pixels(left) + " " +
             pixels(above_frame + panel_height * i) + ")\">\n" + panels[i].draw() + "</g>\n";
    return svg + "</svg>\n";
  }
} // namespace hereditas
