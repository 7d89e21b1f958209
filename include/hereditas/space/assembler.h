#pragma once

#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/model/model.h>
#include <hereditas/space/inputs.h>
#include <hereditas/space/streamline.h>

namespace hereditas
{
  /** Integrates terms against the scalar test functions of one field, over the domain or faces. */
  class Assembler
  {
  public:
    virtual ~Assembler() = default;

    /**
     * Adds the matrix of a @p form at the given time. A coefficient that reads the @p inputs is
     * part of a Jacobian, and counts as zero where it is not finite.
     */
    virtual void
    add_form(const Form &form, double time, const Inputs &inputs, SparseMatrix &matrix) const = 0;

    /** Only upwinded test functions use the @p divergence of the density's flux. */
    virtual void
    load_density(const Density &density,
                 const Expression &divergence,
                 double time,
                 const Inputs &inputs,
                 OwnedVector &result) const = 0;

    void
    add_matrix(const Coefficients &coefficients,
               const double time,
               const Inputs &inputs,
               SparseMatrix &matrix) const
    {
      add_form({coefficients, {}, {}}, time, inputs, matrix);
    }

    void
    load(const Expression &source,
         const double time,
         const Inputs &inputs,
         OwnedVector &result) const
    {
      load_density({source, {}}, 0., time, inputs, result);
    }

    /** The quadrature points. */
    virtual const CellLoop &
    points() const = 0;

    /** Null unless the test functions are upwinded. */
    virtual const Streamline *
    upwinding() const
    {
      return nullptr;
    }

    bool
    test_functions_depend_on_time() const
    {
      return upwinding() != nullptr && upwinding()->depends_on(variables::t);
    }
  };

  /** Galerkin's method, with the test functions of a @p streamline if there is one. */
  std::unique_ptr<Assembler>
  make_galerkin_assembler(CellLoop cells, std::optional<Streamline> streamline = std::nullopt);

  /** Tests the Bernstein polynomials of a @p discretization of one cell with their dual basis. */
  std::unique_ptr<Assembler>
  make_dual_bernstein_assembler(const Discretization &discretization);

  /** The values of a @p formula at all points of a @p loop. Throws FormulaError unless finite. */
  void
  evaluate_at_points(const CellLoop &loop,
                     const Expression &formula,
                     double time,
                     const Inputs &inputs,
                     OwnedVector &result);
} // namespace hereditas
