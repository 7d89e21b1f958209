#pragma once

#include "node.h"

namespace hereditas::symbolic
{
  NodePtr
  number(double value);

  /** The values of delay and memory terms have no names of their own, and take @p user_name. */
  NodePtr
  variable_node(Variable variable, const std::string &user_name = "");

  /** @p operation applied to @p operands, with constants folded and neutral elements dropped. */
  NodePtr
  make(Operation operation, const std::vector<NodePtr> &operands);

  /** @p node with other operands. */
  NodePtr
  rebuild(const NodePtr &node, const std::vector<NodePtr> &operands);

  NodePtr
  operator+(const NodePtr &a, const NodePtr &b);
  NodePtr
  operator-(const NodePtr &a, const NodePtr &b);
  NodePtr
  operator*(const NodePtr &a, const NodePtr &b);
  NodePtr
  operator/(const NodePtr &a, const NodePtr &b);
  NodePtr
  operator-(const NodePtr &a);
} // namespace hereditas::symbolic
