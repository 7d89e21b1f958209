#pragma once

#include <hereditas/model/model.h>

namespace hereditas
{
  /** The model of a problem that is posed by `subsection Equation`. */
  Model
  translate_shorthand(const Problem &problem);
} // namespace hereditas
