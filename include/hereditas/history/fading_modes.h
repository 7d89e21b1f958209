#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/history/piece.h>

namespace hereditas
{
  /**
   * The integrals of a stretch of the past against each exponential of a kernel: one vector for a
   * real mode and two for a complex one, however long the stretch. A mode that has forgotten all of
   * the stretch takes no memory.
   */
  class FadingModes
  {
  public:
    FadingModes(ExponentialSum exponentials, double tolerance);

    double
    youngest_age() const
    {
      return exponentials.youngest_age;
    }

    /**
     * Takes the pieces in @p entering into the stretch and those in @p leaving out of it, and
     * writes its @p integral against the kernel as seen from @p time, in one pass. No later
     * call may ask for a time before @p present.
     */
    void
    update(const std::vector<Piece> &entering,
           const std::vector<Piece> &leaving,
           double present,
           double time,
           OwnedVector &integral);

    std::size_t
    stored_vectors() const
    {
      return states.size();
    }

    void
    collect(std::vector<OwnedVector *> &stored);

    void
    serialize(Archive &archive);

  private:
    void
    keep_modes_alive_at(double age, std::size_t vector_size);

    ExponentialSum exponentials;

    /** For each mode, the age beyond which neither it nor any faster one matters. */
    std::vector<double> lifetimes;

    /** The newest time of the stretch, to which the integrals refer. */
    double reference_time = 0.;

    /** Of the slowest modes: the real part of each, then its imaginary part if it has one. */
    std::vector<OwnedVector> states;
    std::uint64_t n_alive = 0;
  };
} // namespace hereditas
