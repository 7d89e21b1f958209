#pragma once

#include "kernel_panel.h"

namespace hereditas
{
  /** How hard partition_ages() looks at a kernel. */
  struct PartitionEffort
  {
    /** The length of the shortest interval from age 0 whose moments must be accurate. */
    double shortest;

    /** The oldest so many octaves of the age are sampled densely, to find narrow peaks. */
    unsigned int searched_octaves;

    /** An octave, or a quarter of a searched one, that needs more panels is left unresolved. */
    unsigned int budget;
  };

  /** Panels that cover a range of ages, sorted by age. */
  struct AgePartition
  {
    std::vector<Panel> panels;

    /** One polynomial resolves the kernel from 0 to this age, which is 0 at a singularity. */
    double smooth_age = 0.;

    /** The last age at which the formula changes branch, or the youngest. */
    double last_switch = 0.;
  };

  /** Throws FormulaError if the kernel is not finite or not integrable from @p from to @p to. */
  AgePartition
  partition_ages(const KernelFunction &kernel,
                 double from,
                 double to,
                 const PartitionEffort &effort);
} // namespace hereditas
