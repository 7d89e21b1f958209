#pragma once

#include "field_data.h"

namespace hereditas::model
{
  /** Formulas in position and time for the quantities, where the fields are their exact solutions.
   */
  class ExactValues
  {
  public:
    using Data = std::map<std::size_t, FieldData>;

    /** The @p data of each field in use must outlive this. */
    ExactValues(AtomTable &table, const Data &data)
      : table(table)
      , data(data)
    {
    }

    /** Throws Mistake, which starts with the @p word that asked for it, if a solution is missing.
     */
    Expression
    of(const Expression &formula, const std::string &word);

    Expression
    of(const Quantity &quantity);

    /** What the reading of @p quantity is applied to, before t = 0. This needs the histories only.
     */
    Expression
    operand_before(const Quantity &quantity);

  private:
    Expression
    operand(const Quantity &quantity);
    Expression
    operand_rate(const Quantity &quantity);
    Expression
    before(const Quantity &quantity);
    Expression
    compute(const Quantity &quantity);
    Expression
    rate(const Quantity &quantity);
    Expression
    memory_rate(const Quantity &quantity);
    Expression
    differentiated(Expression formula, const Quantity &atom);

    AtomTable &table;
    const Data &data;
    std::map<Variable, Expression> values, rates;
  };
} // namespace hereditas::model
