#pragma once

#include <hereditas/input/problem.h>

/*
 * The normal form of every problem. Each field has one equation, which holds for all test
 * functions v:
 *
 *   sum of its linear terms = integral of (load + nonlinear part) + integral of q v over the
 * boundary
 *
 * The formulas in it use position, time and atoms. An atom is a reading of one field's past, or a
 * derivative of that in space.
 */
namespace hereditas
{
  /** A linear functional of a past. In a step it is a known part plus a weight times the unknown.
   */
  struct Reading
  {
    enum class Kind
    {
      value,
      rate,
      delay,
      memory
    };

    Kind kind = Kind::value;

    /** Of a rate: 1, or the order of the Caputo derivative. */
    double order = 1.;

    /** Whether a delay or a memory reads the rate of order 1, without the impulses of jumps. */
    bool of_rate = false;

    /** Of a delay: a formula in t. */
    Expression lag;

    /** Of a memory. */
    Expression kernel;
    std::optional<double> window;
    MemoryMethod method = MemoryMethod::automatic;

    /** Whether the window stands for infinity, and ends where nothing is left to integrate. */
    bool window_is_endless = false;

    /** For the log, such as "Memory 1" or "memory(exp(-age), ...)". */
    std::string label;
  };

  /** A variable that stands for a reading of one field. */
  struct Atom
  {
    Variable variable = 0;
    std::size_t reading = 0;
    std::size_t field = 0;

    /** The directions in which it is differentiated, sorted. Two only in `nonlinear_divergence`. */
    std::vector<unsigned int> directions;
  };

  /**
   * A variable that stands for a rate, a delay or a memory of a whole formula. The past of that
   * formula is kept at the quadrature points, so it may be nonlinear, and jump between cells.
   */
  struct PointAtom
  {
    Variable variable = 0;
    std::size_t reading = 0;

    /** It may use atoms, and point atoms that come before this one. */
    Expression integrand;
  };

  /**
   * For a function w, the integral of (reaction w + velocity . grad w) v + flux . grad v, where
   * flux = diffusion grad w + tensor grad w + drift w.
   */
  struct Form : Coefficients
  {
    std::array<Expression, 3> drift;
    std::array<std::array<Expression, 3>, 3> tensor;
  };

  /** A form with coefficients in position and time, applied to a reading of one field. */
  struct LinearTerm
  {
    std::size_t reading = 0;
    std::size_t field = 0;
    Form form;
  };

  /** The integrand value v + flux . grad v. */
  struct Density
  {
    Expression value;
    std::array<Expression, 3> flux;
  };

  /** One field with its equation. */
  struct FieldModel
  {
    /** How the value at t = 0 comes about. */
    enum class Start
    {
      given,

      /** No time derivative of the field reads the present. Its initial value is a first guess. */
      solved,

      /** The only one stands under a bounded kernel, so the equation must hold for the start. */
      constrained
    };

    std::string name;

    /** Of the equation's entry, for messages. */
    std::string origin;

    /** Set for the hidden field that is du/dt of a field with an order above 1. */
    std::optional<std::size_t> rate_of;

    Start start = Start::given;

    /**
     * The highest order, at most 1, with which the equation differentiates this field at the
     * present time. A memory of the rate with a kernel like age^-a counts as a. It is 0 unless
     * `start` is given.
     */
    double order = 1.;

    /** At most one for each reading and field, and each has its atom without directions. */
    std::vector<LinearTerm> linear;

    /** On the right-hand side. The load uses no atoms. */
    Density load;
    Density nonlinear;

    /**
     * The divergence of nonlinear.flux, which streamline diffusion needs. It is empty if that flux
     * holds point atoms or this field's own gradient.
     */
    std::optional<Expression> nonlinear_divergence = Expression(0.);

    /** For a manufactured load: a formula that is cheaper and has the same pulses. */
    std::optional<Expression> load_shape;

    /**
     * The first part is the one without an id. A value may use atoms and the normal, and unless it
     * is a Dirichlet value also point atoms. A Robin coefficient uses no atoms.
     */
    std::vector<BoundaryPart> boundary;

    /** Free of t. */
    Expression initial_value;

    /** Empty if it is the start value that is solved for. */
    std::optional<Expression> history;

    std::optional<Expression> exact_solution;

    /** As TimeSettings::absolute_tolerance. */
    double absolute_tolerance = automatic_tolerance;

    /** The equation and its flux as they were understood, for --validate. */
    std::string equation_text;
    std::string flux_text;
  };

  struct Model
  {
    /** The user's fields in their order, and then the hidden ones. */
    std::vector<FieldModel> fields;

    /** The first is the value. A reading that several fields use is listed once. */
    std::vector<Reading> readings{Reading{}};

    /** The first ones are the values of the fields, in their order. */
    std::vector<Atom> atoms;
    std::vector<PointAtom> point_atoms;

    /** The variables from this one on are free. */
    Variable n_variables = variables::first_past;

    /** Whether it comes from `subsection Equation`, whose files have no field's name in a column.
     */
    bool is_shorthand = false;

    /** What is odd about the equations, one sentence each. */
    std::vector<std::string> warnings;

    std::size_t
    n_shown_fields() const;

    /** The atom of a @p reading of a @p field without directions, which must exist. */
    const Atom &
    atom(std::size_t reading, std::size_t field) const;
  };

  /** Throws InputError for a mistake in an equation, or a combination that is not supported. */
  Model
  make_model(const Problem &problem);
} // namespace hereditas
