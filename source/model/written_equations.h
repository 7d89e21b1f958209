#pragma once

#include <hereditas/model/model.h>

namespace hereditas
{
  /** The model of a problem that is posed by `subsection Field`. */
  Model
  translate_written_equations(const Problem &problem);
} // namespace hereditas
