#pragma once

#include "exact_values.h"
#include "row.h"

namespace hereditas::model
{
  /** The conditions of a user's field, in the quantities of an AtomTable. All throw InputError. */
  class Conditions
  {
  public:
    /** Reads the formulas that the @p row with the user's equation needs. */
    Conditions(AtomTable &table, const Row &row);

    /** The formulas that have been read. */
    std::vector<Expression>
    formulas() const;

    /** The parts for that row, which may be the row of the field's rate. */
    std::vector<BoundaryPart>
    of_equation(const Row &row, ExactValues &exact) const;

    /** The parts of the field itself, if its equation has gone to its rate. */
    std::vector<BoundaryPart>
    of_integrated_rate(const Row &row, ExactValues &exact) const;

  private:
    struct Condition
    {
      const FieldBoundary *written;

      /** No value stands for `exact`. */
      std::optional<Expression> value;
      Expression coefficient;
    };

    BoundaryPart
    resolved(const Condition &condition, const Row &row, ExactValues &exact) const;

    AtomTable &table;
    std::size_t field;
    std::vector<Condition> conditions;
  };

  /** The @p parts without the first one, if the others leave no side of a box to it. */
  std::vector<BoundaryPart>
  parts_in_force(const Problem &problem, const std::vector<BoundaryPart> &parts);

  /** One part without any flux, for a field that takes no conditions. */
  std::vector<BoundaryPart>
  closed_boundary(const std::string &origin);
} // namespace hereditas::model
