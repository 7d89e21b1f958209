#pragma once

#include <hereditas/algebra/layout.h>
#include <hereditas/history/piece.h>

#include <deque>

namespace hereditas
{
  /**
   * The history formula for t < 0 as polynomial pieces, so that the terms need not tell it from the
   * computed past. A sum of products g(t) f(x) takes one vector for each product.
   */
  class Prehistory
  {
  public:
    /** Turns a formula at a time into a vector. */
    using Projection = std::function<OwnedVector(const Expression &, double)>;

    /** The part of the history that a run reads. */
    struct Need
    {
      struct Interval
      {
        double from;
        double to;
      };

      std::vector<Interval> intervals;

      /** Times at which samples could otherwise miss something. */
      std::vector<double> marks;

      /** How far back the intervals go. */
      double
      reach() const;
    };

    /** Follows the history where there is @p need, to the sum of the two tolerances. No coordinate
     * exceeds @p radius. */
    Prehistory(const Expression &history,
               double radius,
               const Need &need,
               const Projection &project,
               const Layout &layout,
               double relative_tolerance,
               double absolute_tolerance);

    /** The sum of some @p parts, such as those of several fields. It takes their vectors over. */
    explicit Prehistory(const std::vector<std::shared_ptr<Prehistory>> &parts);

    Prehistory(const Prehistory &) = delete;
    Prehistory &
    operator=(const Prehistory &) = delete;

    std::vector<Piece> pieces;
    std::deque<OwnedVector> vectors;
  };
} // namespace hereditas
