#pragma once

#include "node.h"

namespace hereditas::symbolic
{
  /** Null if @p variable enters an opaque node or the order of a special function. */
  NodePtr
  derivative(const NodePtr &root, Variable variable);
} // namespace hereditas::symbolic
