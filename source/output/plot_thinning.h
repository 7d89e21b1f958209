#pragma once

#include <hereditas/output/plot.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace hereditas::plotting
{
  /**
   * Appends a stream of points to a curve. Of successive points in one bin it keeps the first, the
   * lowest, the highest and the last, which look like them all if a bin is narrower than a pixel.
   */
  class Thinning
  {
  public:
    /** A @p y that is not finite is a gap. */
    void
    add(const std::int64_t bin, const double x, const double y)
    {
      const Sample sample{n_samples++, x, y};
      auto &[first, lowest, highest, last] = kept;
      if (sample.index == 0 || bin != open_bin || std::isfinite(y) != std::isfinite(last.y))
        {
          if (sample.index > 0)
            close_bin();
          kept.fill(sample);
          open_bin = bin;
        }
      if (y < lowest.y)
        lowest = sample;
      if (y > highest.y)
        highest = sample;
      last = sample;
    }

    Plot::Curve
    finish() &&
    {
      if (n_samples > 0)
        close_bin();
      return std::move(curve);
    }

  private:
    struct Sample
    {
      std::uint64_t index;
      double x;
      double y;
    };

    void
    close_bin()
    {
      if (kept[1].index > kept[2].index)
        std::swap(kept[1], kept[2]);
      for (std::size_t i = 0; i < kept.size(); ++i)
        if (i == 0 || kept[i].index != kept[i - 1].index)
          {
            curve.x.push_back(kept[i].x);
            curve.y.push_back(kept[i].y);
          }
    }

    Plot::Curve curve;
    std::array<Sample, 4> kept{};
    std::int64_t open_bin = 0;
    std::uint64_t n_samples = 0;
  };
} // namespace hereditas::plotting
