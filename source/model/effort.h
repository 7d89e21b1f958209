#pragma once

#include <cstddef>

#include "place.h"

namespace hereditas::model
{
  /** Counts the work on formulas. Derivatives of derivatives can grow without bound. */
  class Effort
  {
  public:
    /** Throws Mistake when the work on @p n_nodes further nodes is too much. */
    void
    spend(const std::size_t n_nodes)
    {
      spent += n_nodes;
      if (spent > most)
        throw Mistake(
          "the equations are too large once their derivatives are written out; simplify them");
    }

  private:
    /** A few seconds. A sum of the greatest length takes about a tenth of it. */
    static constexpr std::size_t most = 2000000;

    std::size_t spent = 0;
  };
} // namespace hereditas::model
