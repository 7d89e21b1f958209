#pragma once

#include <hereditas/history/prehistory.h>
#include <hereditas/space/space.h>

namespace hereditas
{
  /** The automatic absolute tolerance as a share of the problem's scale. */
  double
  automatic_share(const TimeSettings &settings);

  /** The @p settings with the absolute tolerance of one @p field. */
  TimeSettings
  settings_for(TimeSettings settings, const FieldModel &field);

  /** Adds the times before 0 that a @p reading needs, and @p further back than that. */
  void
  add_need(const Reading &reading, double further, double end_time, Prehistory::Need &need);

  /** The initial values and the histories of all fields, as vectors. */
  struct InitialData
  {
    InitialData(const Space &space, const TimeSettings &settings);

    /** Makes the prehistory as release 1.0 did, whose checkpoints hold vectors of that one. */
    static std::shared_ptr<Prehistory>
    released_prehistory(const Space &space, const TimeSettings &settings);

    OwnedVector value;
    std::shared_ptr<Prehistory> prehistory;

    /** For each field, the absolute tolerance of its history. */
    std::vector<double> tolerances;

    /** For each field, whether anything reads its history. */
    std::vector<bool> has_history;

    /** The fields whose history is the start that is solved for, and the vectors that hold it. */
    std::vector<std::pair<std::size_t, OwnedVector *>> solved_histories;
  };
} // namespace hereditas
