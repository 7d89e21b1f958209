#pragma once

namespace hereditas
{
  /** Gives set_job_memory() the tightest limit on any rank. All ranks call this together. */
  void
  agree_on_memory_limit();
} // namespace hereditas
