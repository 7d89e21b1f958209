#pragma once

#include <hereditas/reduction/subspace.h>
#include <hereditas/space/space.h>
#include <hereditas/time/terms.h>

namespace hereditas
{
  /** The model's readings of the past of all fields, at one instant after another. */
  class Readings
  {
  public:
    /** At the start of a step and while time stands still, there are no rates. */
    enum class Rates
    {
      read,
      zero
    };

    /** Throws InputError for a kernel that cannot be used. */
    Readings(const Space &space,
             const Past &past,
             const std::shared_ptr<const Prehistory> &prehistory,
             const TimeSettings &settings);

    void
    read(const Instant &instant, Rates rates);

    /** A sum of stored vectors, which follows later changes of the newest level. */
    const Combination &
    value(const std::size_t reading) const
    {
      return list[reading].value;
    }

    /** Of the trial level in that sum. */
    double
    weight(const std::size_t reading) const
    {
      return list[reading].weight;
    }

    /** Tells the terms that the newest level is final. Returns the earliest time still needed. */
    double
    accept();

    /** Whether a memory is stepped through a running integral. */
    bool
    has_stiff_memory() const
    {
      return stiff_memory;
    }

    /** The terms that are rates, or the others, in the order of the readings. */
    std::vector<Term *>
    terms(bool rates) const;

  private:
    struct Entry
    {
      /** Null for the value, and for a reading that only point atoms use. */
      std::unique_ptr<Term> term;

      Combination value;
      double weight = 0.;

      /** The part of a long sum that does not change during the step. */
      OwnedVector known;
    };

    const Model &model;
    const Past &past;
    std::vector<Entry> list;
    bool stiff_memory = false;
  };

  /** Some of the model's atoms as inputs of formulas. */
  class AtomValues
  {
  public:
    AtomValues(const Space &space, const Subspace &subspace, std::vector<std::size_t> atoms);

    /**
     * The result is valid until the next call. Unless @p all are to be renewed, only the trial
     * level has changed since the last one.
     */
    const Inputs &
    update(const Readings &readings, bool all = true);

    const std::vector<std::size_t> &
    indices() const
    {
      return atoms;
    }

  private:
    const Space &space;
    const Subspace &subspace;
    const std::vector<std::size_t> atoms;

    /** The readings that the atoms use, as whole vectors. */
    std::vector<std::size_t> used;
    std::vector<const OwnedVector *> whole;
    std::vector<OwnedVector> buffers;

    /** With several fields, those that the atoms use of each reading. */
    std::map<std::pair<std::size_t, std::size_t>, OwnedVector> parts;
    Inputs inputs;
  };
} // namespace hereditas
