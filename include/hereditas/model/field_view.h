#pragma once

#include <hereditas/model/model.h>

namespace hereditas
{
  /**
   * One field's equation in the shape D^order u + L u + sum of L_k (reading k) = source, as far as
   * it has that shape. The safeguards of the time steps reason about this, and do not solve it.
   */
  struct FieldView
  {
    FieldView(const Model &model, std::size_t field);

    /** A delay or a memory of the field itself. */
    struct Term
    {
      Variable variable;
      const Reading *reading;
      Coefficients coefficients;
    };

    /** Of the field's present value. */
    Variable variable;

    /** A field without a time derivative is as rough as the roughest one that it may follow. */
    double order;

    /** The reading of the highest time derivative, and the factor in front of it. */
    std::optional<std::size_t> leading;
    Expression capacity = 1.;

    /** The present diffusion along the flow, velocity and reaction, as they stand in the equation.
     */
    Coefficients transport;

    /** These are divided by the capacity. The source holds the reactions of other fields too. */
    Coefficients coefficients;
    std::vector<Term> terms;
    Expression source;

    /** Whether that is all: no other field, gradient or rate acts, and nothing on the boundary. */
    bool is_complete = true;
  };

  /** The formulas of a field's equation that may use atoms, with the integrands that they use. */
  std::vector<Expression>
  nonlinear_formulas(const Model &model, std::size_t field);

  /** The indices of the atoms that those formulas use. */
  std::vector<std::size_t>
  atoms_in(const Model &model, const std::vector<Expression> &formulas);

  /** Which of the model's readings the equation of a @p field uses, in any way. */
  std::vector<bool>
  readings_of(const Model &model, std::size_t field);

  bool
  has_start(const Model &model, FieldModel::Start start);

  /** Whether the equation of some field without a time derivative reads a present rate. */
  bool
  solved_fields_read_rates(const Model &model);

  /**
   * Whether an equation reads the rate of another field, or a rate's derivative in space. A jump
   * then acts beyond the cells in which it happens.
   */
  bool
  jumps_give_impulses(const Model &model);

  /** The lowest order of a time derivative that leads an equation. */
  double
  lowest_order(const Model &model);

  /** Every coefficient of a @p form, in a fixed order that starts with those of Coefficients. */
  std::array<Expression *, 17>
  slots(Form &form);

  /** Whether a @p form has no derivatives in space. */
  bool
  acts_pointwise(const Form &form);
} // namespace hereditas
