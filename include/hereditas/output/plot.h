#pragma once

#include <string>
#include <vector>

namespace hereditas
{
  /** A line plot. All its texts are plain text. */
  struct Plot
  {
    struct Axis
    {
      std::string label;
      bool logarithmic = false;
    };

    /** Points that are not finite, or not positive on a logarithmic axis, leave a gap. */
    struct Curve
    {
      std::string label;
      std::vector<double> x;
      std::vector<double> y;
      bool markers = false;
      bool dashed = false;
    };

    std::string title;
    Axis x;
    Axis y;
    std::vector<Curve> curves;
  };

  /** An SVG image of the @p plots, one below the other. */
  std::string
  to_svg(const std::vector<Plot> &plots);
} // namespace hereditas
