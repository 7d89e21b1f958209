#pragma once

#include "domain.h"
#include "linear_parts.h"
#include "readings.h"

namespace hereditas::model
{
  /** An Atom or a PointAtom in the making. */
  struct Quantity
  {
    Reading reading;

    /** Of a point atom. Any other quantity reads a field. */
    std::optional<Expression> integrand;

    std::size_t field = 0;
    std::vector<unsigned int> directions;

    /** The variable that stands for it, and where that was first needed. */
    Expression formula;
    Place place;

    /** The highest derivative in time of any field in it, and whether it has one in space. */
    double order = 0.;
    bool holds_gradient = false;

    /** How many point atoms are nested in it, itself included. */
    unsigned int depth = 0;

    /** Whether it is an integral of given data, which a formula replaces in the end. */
    bool is_given = false;

    Variable
    variable() const;
  };

  /**
   * The quantities that the formulas of a problem use, each with one variable. Field n + f, where
   * the user has n fields, is the rate of field f, which becomes a hidden field if it is used.
   */
  class AtomTable
  {
  public:
    using Replacement = std::function<Expression(const Quantity &)>;

    /** The variable for the term `manufactured`. It is no quantity. */
    static constexpr Variable manufactured = variables::first_past;

    /** For the fields that are of @p second_order, each first derivative is the hidden field. */
    AtomTable(const Problem &problem, std::vector<bool> second_order);

    std::size_t
    rate_field(const std::size_t field) const
    {
      return problem.fields.size() + field;
    }

    bool
    is_hidden(const std::size_t field) const
    {
      return field >= problem.fields.size();
    }

    /** The user's field that @p field is, or is the rate of. */
    const FieldSettings &
    settings(const std::size_t field) const
    {
      return problem.fields[field % problem.fields.size()];
    }

    std::string
    field_name(std::size_t field) const;

    Expression
    atom(std::size_t field, const Reading &reading = {}, std::vector<unsigned int> directions = {});

    /** The first derivative of @p field, even if that is of second order. */
    Expression
    own_rate(std::size_t field);

    /** The atom that reads the rate which @p atom reads as the value of a hidden field. */
    Expression
    with_rate_as_field(const Quantity &atom);

    /** A @p reading of a whole formula. Throws Mistake if its past cannot be had. */
    Expression
    point_atom(const Reading &reading, const Expression &integrand);

    const Quantity &
    operator[](Variable variable) const;

    /** Those that @p formula uses itself, in the order of their variables. */
    std::vector<const Quantity *>
    quantities_in(const Expression &formula) const;

    /** The same with those of their integrands, which come before their point atoms. */
    std::vector<const Quantity *>
    quantities_under(const std::vector<Expression> &formulas) const;

    bool
    holds_gradient(const Expression &formula) const;

    /** Whether it uses a quantity that is not given. */
    bool
    holds_unknown(const Expression &formula) const;

    /** The unknowns are the quantities that are not given. */
    LinearParts
    split(const Expression &formula);

    /** Replaces all quantities at once. */
    Expression
    replace(const Expression &formula, const Replacement &replacement);

    Expression
    partial_derivative(const Expression &formula, Variable variable);

    /** The derivative in @p variable, where each quantity has the @p slope given. */
    Expression
    chain_rule(const Expression &formula, Variable variable, const Replacement &slope);

    void
    set_endless_window(const Reading &reading, double window);

    const Problem &problem;
    Domain domain;
    Effort effort;

    /** What is being translated. New quantities remember it. */
    Place place;

  private:
    Expression
    find_or_add(Quantity quantity);

    std::string
    name_of(const Quantity &quantity) const;

    std::vector<bool> second_order;
    std::vector<std::unique_ptr<Quantity>> quantities;
  };
} // namespace hereditas::model
