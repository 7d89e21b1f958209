#pragma once

#include "kernel_panel.h"

namespace hereditas
{
  /**
   * The widest panel from age 0, up to @p oldest, on which the kernel is resolved or is a power
   * law, as accurately as intervals of length @p shortest need it. Refuses a kernel that is not
   * integrable at 0.
   */
  Panel
  panel_at_zero(const KernelFunction &kernel, double oldest, double shortest);

  /**
   * What replaces an unresolved @p panel that is too narrow to be halved: power laws, if the
   * kernel grows without bound there. Only ages from @p from to @p to are evaluated. Refuses a
   * kernel that is not integrable.
   */
  std::vector<Panel>
  panels_at_singularity(const KernelFunction &kernel, const Panel &panel, double from, double to);
} // namespace hereditas
