#pragma once

#include <hereditas/expression/separation.h>
#include <hereditas/space/projection.h>

#include <deque>

namespace hereditas
{
  /**
   * The equation after discretisation in space: matrices and vectors that depend on time. A formula
   * is split into products g(t) f(x), and each different f is assembled once. Only what cannot be
   * split is assembled again at each time.
   */
  class System
  {
  public:
    /** A matrix that depends on time. */
    class Operator
    {
    public:
      /** The result is valid until this is called for another time. */
      MatrixSum
      at(double time) const;

    private:
      friend class System;

      /** One integral of the weak form. */
      struct Form
      {
        const Assembler *assembler;
        Coefficients coefficients;
      };

      std::vector<std::pair<Expression, const SparseMatrix *>> products;
      std::vector<Form> unsplit_forms;
      SparseMatrix *unsplit = nullptr;
      mutable double unsplit_time = -1.;
    };

    System(const Problem &problem, const Space &space);

    /** The part of the source that does not use the solution, with the Neumann and Robin data. */
    Combination
    load(double time);

    /** The vectors in load() that are the same at all times. */
    std::vector<const Vector *>
    constant_loads() const;

    /** One for each fixed unknown that this rank owns. */
    Vector
    fixed_values(double time);

    /** Every matrix, in a fixed order. */
    std::vector<const SparseMatrix *>
    matrices() const;

    bool
    operators_are_steady() const
    {
      return steady;
    }

    void
    serialize(Archive &archive);

    Operator mass;

    /** L_0, with the Robin terms. */
    Operator instantaneous;

    /** Of the delays, then of the memory terms. */
    std::vector<Operator> past;

    /** The rest of the source, in which a negative number under a root counts as 0. */
    Expression nonlinear_source;

  private:
    /** A vector that depends on time. */
    struct Data
    {
      using Discretize = std::function<Vector(const Expression &, double)>;

      void
      add(const Separation &parts, const Discretize &discretize);
      Combination
      at(double time);

      struct Unsplit
      {
        Expression formula;
        Discretize discretize;
        double time;
        Vector values;
      };

      std::vector<std::pair<Expression, Vector>> products;
      std::vector<Unsplit> unsplit;
    };

    void
    add_form(Operator &target, const Assembler &assembler, const Coefficients &coefficients);
    void
    add_load(const Assembler &assembler, const Expression &formula);

    const Space &space;
    std::unique_ptr<Assembler> interior;
    TraceProjector trace;
    bool steady = true;
    Data loads;
    Data boundary_values;

    std::deque<SparseMatrix> storage;

    /** The matrix of one coefficient (by its position in L) with one spatial factor (by its text).
     */
    std::map<std::tuple<const Assembler *, std::size_t, std::string>, const SparseMatrix *>
      assembled;
  };
} // namespace hereditas
