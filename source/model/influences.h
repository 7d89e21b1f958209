#pragma once

#include "space_operators.h"

namespace hereditas::model
{
  /** One way in which a formula reads the present value of a field. */
  struct Influence
  {
    std::size_t field = 0;
    std::vector<unsigned int> directions;

    /** How often it differentiates in time, on balance, and whether it has any dt. */
    double order = 0.;
    bool has_rate = false;

    /** Has the sign of the derivative of the formula with respect to this reading. */
    Expression factor;
  };

  /** Those of equal kind are one. Delays have none. */
  std::vector<Influence>
  influences(AtomTable &table, const Expression &formula);

  /** Those of all parts of @p value. */
  std::vector<Influence>
  influences(AtomTable &table, const Scalar &value);

  /** The highest order of the time derivatives of @p field in the @p list, if there are any. */
  std::optional<double>
  highest_rate(const std::vector<Influence> &list, std::size_t field);
} // namespace hereditas::model
