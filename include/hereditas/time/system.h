#pragma once

#include <hereditas/expression/separation.h>
#include <hereditas/space/projection.h>

#include <deque>

namespace hereditas
{
  /**
   * The linear part of the model after discretisation in space: matrices and vectors of all fields
   * that depend on time. A formula is split into products g(t) f(x), and each different f is
   * assembled once. Only what cannot be split is assembled again at each time.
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

      /** One integral of the weak form: a field's action on the equation of a row. */
      struct Block
      {
        const Assembler *assembler;
        std::size_t row;
        std::size_t field;
        Form form;
      };

      const Space *space = nullptr;
      std::vector<std::pair<Expression, const SparseMatrix *>> products;

      /** The matrices that all blocks with one factor in time share, by the text of that. */
      std::map<std::string, SparseMatrix *> shared;

      std::vector<Block> unsplit_blocks;
      SparseMatrix *unsplit = nullptr;
      mutable double unsplit_time = -1.;
    };

    explicit System(const Space &space);

    /** What acts on one of the model's readings. That of the value has the Robin terms. */
    const Operator &
    of(const std::size_t reading) const
    {
      return operators[reading];
    }

    /** What acts on the highest time derivative of the first field. */
    const Operator &
    mass() const
    {
      return operators[leading];
    }

    /**
     * Whether there is one field, and its highest time derivative has a positive constant factor
     * and nothing nonlinear but a source beside it. The reduced basis and leaps rely on that.
     */
    bool
    is_plain() const
    {
      return plain;
    }

    /** The parts of the right-hand sides that use no atoms, with the Neumann and Robin data. */
    Combination
    load(double time);

    /** The vectors in load() that are the same at all times. */
    std::vector<const OwnedVector *>
    constant_loads() const;

    /** The rest of the right-hand side of a @p field in the domain, with its roots clipped. */
    const Density &
    nonlinear_part(const std::size_t field) const
    {
      return nonlinear[field];
    }

    /** One for each fixed unknown that this rank owns. Values that use atoms need the @p inputs. */
    OwnedVector
    fixed_values(double time, const Inputs *inputs = nullptr);

    /** The Dirichlet values that use atoms. */
    std::vector<Expression>
    boundary_feedback() const;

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

  private:
    /** A vector that depends on time. */
    struct Data
    {
      using Discretize = std::function<OwnedVector(const Expression &, double)>;

      void
      add(const Separation &parts, const Discretize &discretize);
      Combination
      at(double time);

      struct Unsplit
      {
        Expression formula;
        Discretize discretize;
        double time;
        OwnedVector values;
      };

      std::vector<std::pair<Expression, OwnedVector>> products;
      std::vector<Unsplit> unsplit;
    };

    struct DirichletPart
    {
      std::size_t field;
      std::size_t boundary;
      Expression value;
    };

    void
    add_block(Operator &target, const Operator::Block &block);
    void
    add_product(Operator &target,
                Operator::Block block,
                std::size_t slot,
                const Separation::Product &);
    void
    add_right_hand_side(std::size_t field);
    void
    add_load(const Assembler &assembler, std::size_t field, const Density &density);
    void
    add_boundaries(std::size_t field);

    /** The values of all fixed unknowns for data on one @p part. */
    OwnedVector
    project(const DirichletPart &part, double time, const Inputs &inputs);

    const Space &space;
    std::vector<std::unique_ptr<Assembler>> interiors;
    std::deque<TraceProjector> traces;
    const std::vector<int> owned_fixed;

    std::vector<Operator> operators;
    std::size_t leading = 0;
    bool plain = false;
    bool steady = true;
    Data loads;
    Data boundary_values;
    std::vector<DirichletPart> feedback_parts;
    std::vector<Density> nonlinear;

    std::deque<SparseMatrix> storage;

    /** With one field: the matrix of one slot of a form with one spatial factor, by its text. */
    std::map<std::tuple<const Assembler *, std::size_t, std::string>, const SparseMatrix *>
      assembled;
  };
} // namespace hereditas
