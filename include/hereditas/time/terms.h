#pragma once

#include <hereditas/history/past.h>
#include <hereditas/model/model.h>
#include <hereditas/time/lag.h>

namespace hereditas
{
  /** One end of a step. */
  struct Instant
  {
    /** The end of the accepted past. */
    double present;

    double time;

    /** The time for reading data and delays: see resolution::inset(). */
    double inside;
  };

  /**
   * A linear reading of the past: a time derivative, a delayed value or a memory integral. During
   * a step the past ends with the unknown new level, so the weight of that level in the result is
   * the term's implicit part and the rest is known.
   */
  class Term
  {
  public:
    virtual ~Term() = default;

    /** The result is valid until the next call. */
    virtual Combination
    value(const Instant &instant) = 0;

    /** Called when the newest level of the past has become final. */
    virtual void
    accept()
    {
    }

    /** The earliest time that the term will still read. */
    virtual double
    oldest_needed(double present) const = 0;

    /** The vectors that it keeps beside the past. */
    virtual std::size_t
    stored_vectors() const
    {
      return 0;
    }

    /** Lists those vectors, which the caller may store in another form. */
    virtual void
    collect(std::vector<OwnedVector *> & /*stored*/)
    {
    }

    /** A line for the log on how it is computed, if there is a choice. */
    virtual std::string
    method() const
    {
      return "";
    }

    virtual void
    serialize(Archive & /*archive*/)
    {
    }
  };

  /** The accuracy to which kernels and the prehistory are represented. */
  double
  history_tolerance(const TimeSettings &settings);

  /**
   * The term for a @p reading other than the value. A memory asks whether it @p is_stiff, that is,
   * not outweighed by the present diffusion. Throws InputError for a kernel that cannot be used.
   */
  std::unique_ptr<Term>
  make_term(const Reading &reading,
            const Past &past,
            const std::shared_ptr<const Prehistory> &prehistory,
            const TimeSettings &settings,
            const std::function<bool(const Kernel &)> &is_stiff);
} // namespace hereditas
