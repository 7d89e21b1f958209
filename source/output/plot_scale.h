#pragma once

#include <string>
#include <vector>

namespace hereditas::plotting
{
  /** An axis that holds a range of values, with ticks at round numbers. */
  class Scale
  {
  public:
    /** Extended precision holds the difference of any two doubles. */
    using Real = long double;

    struct Tick
    {
      /** From 0 to 1 along the axis. */
      double position;

      /** Empty for a minor tick. */
      std::string label;

      /** Raised after the label. */
      std::string exponent;
    };

    /** There are no values if @p lowest > @p highest. A @p margin is a fraction of the range. */
    Scale(double lowest, double highest, bool logarithmic, double margin);

    /** From 0 to 1 for the values in the range. */
    double
    position(Real value) const;

    std::vector<Tick> ticks;

  private:
    void
    add_tick(Real value, std::string label = {}, std::string exponent = {});
    void
    add_even_ticks(Real lowest, Real highest);
    void
    add_decade_ticks();

    bool logarithmic;

    /** The values at the ends, or their logarithms. */
    Real start;
    Real end;
  };
} // namespace hereditas::plotting
