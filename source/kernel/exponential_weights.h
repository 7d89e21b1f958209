#pragma once

#include <hereditas/kernel/kernel.h>

#include "kernel_function.h"

namespace hereditas
{
  /** One of each pair of conjugates. */
  using Rates = std::vector<std::complex<double>>;

  using Modes = std::vector<ExponentialSum::Mode>;

  /** A quadrature rule over the ages. */
  struct AgeGrid
  {
    std::vector<double> ages;
    std::vector<double> lengths;

    /** Appends @p points Gauss points, or a few more. */
    void
    cover(double from, double to, unsigned int points);
  };

  /** A kernel on a grid, to which weights are fitted and against which sums are judged. */
  class KernelSamples
  {
  public:
    /** @p younger_mass is the integral of |K| up to the start of the @p grid. */
    KernelSamples(const KernelFunction &kernel, AgeGrid grid, double younger_mass);

    std::size_t
    size() const
    {
      return values.size();
    }

    /** The mean of |K| up to @p age: the scale against which an error at that age counts. */
    double
    scale_at(double age) const;

    /** The weights that fit best. With @p sines_only, the sum vanishes exactly at age 0. */
    Modes
    fit(const Rates &rates, bool sines_only) const;

    /** The rates after a Gauss-Newton step on rates and weights together. */
    Rates
    improved_rates(const Modes &modes) const;

    /**
     * The largest ratio, over all ages, of the integral of the error to the integral of |K|. The
     * round-off of terms that cancel counts as error.
     */
    double
    error(const Modes &modes) const;

    /** The modes that each contribute more than @p negligible, in the measure of error(). */
    Modes
    significant(const Modes &modes, double negligible) const;

  private:
    /** The weights of exp(-rate age), followed by those of age exp(-rate age) if @p with_slopes. */
    std::vector<std::complex<double>>
    solve(const Rates &rates, bool sines_only, bool with_slopes) const;

    /** The largest ratio of the integral of @p deviation(sample) to that of |K|. */
    template <typename Deviation>
    double
    relative_size(const Deviation &deviation) const;

    AgeGrid grid;
    std::vector<double> values;

    /** The integral of |K| up to each sample, inclusive. */
    std::vector<double> masses;
  };
} // namespace hereditas
