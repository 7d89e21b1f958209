#pragma once

#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/space/streamline.h>

namespace hereditas
{
  /** The finite element functions that a formula reads: u, u_delay1 and the like. */
  using Fields = std::vector<std::pair<Variable, const Vector *>>;

  /** Integrates the terms of the equation against the test functions, over the domain or faces. */
  class Assembler
  {
  public:
    virtual ~Assembler() = default;

    /**
     * Adds the weak form of L[coefficients] at the given time. Only the reaction may read the
     * @p fields; it is then a Jacobian, and counts as zero where it is not finite.
     */
    virtual void
    add_matrix(const Coefficients &coefficients,
               double time,
               const Fields &fields,
               SparseMatrix &matrix) const = 0;

    virtual void
    load(const Expression &source, double time, const Fields &fields, Vector &result) const = 0;

    virtual bool
    test_functions_depend_on_time() const
    {
      return false;
    }
  };

  /** Galerkin's method, with the test functions of a @p streamline if there is one. */
  std::unique_ptr<Assembler>
  make_galerkin_assembler(CellLoop cells, std::optional<Streamline> streamline = std::nullopt);

  /** Tests the Bernstein polynomials of a @p discretization of one cell with their dual basis. */
  std::unique_ptr<Assembler>
  make_dual_bernstein_assembler(const Discretization &discretization);

  /** The values of Fields at the points of one batch after another. */
  class FieldValues
  {
  public:
    FieldValues(const Fields &fields, const Layout &layout, double time);

    const Arguments &
    at(CellBatch &batch);

  private:
    struct Field
    {
      Variable variable;
      std::vector<double> buffer;
      const double *local;
      std::vector<double> values;
    };

    std::vector<Field> list;
    Arguments arguments;
  };
} // namespace hereditas
