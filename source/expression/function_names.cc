#include <hereditas/expression/function_names.h>

#include "vocabulary.h"

namespace hereditas
{
  bool
  is_function_name(const std::string &name)
  {
    return symbolic::find_function(name) != nullptr;
  }
} // namespace hereditas
