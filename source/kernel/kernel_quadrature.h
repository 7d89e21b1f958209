#pragma once

#include "kernel_partition.h"

namespace hereditas
{
  /**
   * Integrates a kernel over intervals within a partition of the ages. Whole panels bring their
   * moments along, so the formula is evaluated on at most two parts of panels an interval.
   */
  class KernelQuadrature
  {
  public:
    KernelQuadrature(KernelFunction kernel, std::vector<Panel> panels);

    /** As Kernel::moments(), for @p n intervals. */
    void
    moments(const AgeInterval *intervals,
            std::size_t n,
            unsigned int degree,
            Moments *result) const;

  private:
    class Batch;

    void
    integrate(const AgeInterval &interval,
              unsigned int degree,
              Batch &batch,
              Moments &result) const;

    /** The moments of a part of an unresolved panel, from a partition of its own. */
    Moments
    refined_moments(const AgeInterval &part, unsigned int degree) const;

    KernelFunction kernel;
    std::vector<Panel> panels;

    /** Entry i is the union of the panels up to i, as long as they are resolved. */
    std::vector<Panel> unions;
  };
} // namespace hereditas
