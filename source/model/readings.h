#pragma once

#include <hereditas/model/model.h>

namespace hereditas::model
{
  /** Of an order up to 1. */
  Reading
  rate_reading(double order);

  /** The value at @p time, a formula in t. Throws Mistake if that lies in the future. */
  Reading
  earlier_reading(const Expression &time, double end_time);

  /** The @p window may be infinite. Throws Mistake if the kernel cannot be integrated. */
  Reading
  memory_reading(const Expression &kernel, std::optional<double> window);

  bool
  operator==(const Reading &a, const Reading &b);

  /** Whether it is a rate, or reads one. */
  bool
  differentiates(const Reading &reading);

  bool
  reaches_history(const Reading &reading);

  /** How often it differentiates. A memory with a kernel like age^-a adds a - 1. */
  double
  order_of(const Reading &reading);

  /** 1 or -1: the sign with which it weighs the most recent values. */
  double
  sign_of(const Reading &reading, double end_time);

  /** How a user writes this reading of @p operand. */
  std::string
  written(const Reading &reading, const std::string &operand);
} // namespace hereditas::model
