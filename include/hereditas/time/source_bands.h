#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/expression/bursts.h>
#include <hereditas/space/space.h>

namespace hereditas
{
  /**
   * Finds steps that leap over a narrow band of values in which a source is different, as a
   * barrier, a latent heat or the dip of a Hill function at 0. After a stretch of constant rate the
   * steps are long, and both ends of such a step agree with the prediction.
   *
   * While the band lies within the range of a field, some point is in it and the error estimate
   * sees it. So only the values by which that range has grown in the step are searched.
   */
  class SourceBands
  {
  public:
    explicit SourceBands(const Space &space);

    /** Whether the trial step with these @p inputs has leapt over a band. */
    bool
    is_skipped(double time, const Inputs &inputs);

    /** The last trial has become final. */
    void
    accept();

    void
    serialize(Archive &archive);

  private:
    /** A source as a function of one atom. */
    struct Watch
    {
      Expression source;
      Variable variable;

      /** The atom's range after the last step and in the trial; empty at first. */
      Interval accepted{INFINITY, -INFINITY};
      Interval trial = accepted;

      /** The values that have been searched, and the places and widths of what stood out there. */
      Interval searched = accepted;
      std::vector<double> places = {}, widths = {};
    };

    void
    search(Watch &watch, Interval wanted, const Arguments &others) const;

    static bool
    hides_band(const Watch &watch, Interval swept, Arguments others);

    const Space &space;
    std::vector<Watch> watches;

    /** A point of the domain, which stands for all. */
    Arguments place;
  };
} // namespace hereditas
