#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /**
   * Turns formulas on the Dirichlet parts into the coefficients of the fixed unknowns: by
   * interpolation if the element has nodes, where parts that meet are averaged, and otherwise by L2
   * projection over all those parts.
   */
  class TraceProjector
  {
  public:
    TraceProjector(const Space &space, std::size_t field);

    /** The local indices of the fixed unknowns that this rank owns. Results have one entry for
     * each. */
    const std::vector<int> &
    indices() const
    {
      return owned;
    }

    /** For data that is @p formula on one of the field's boundaries and zero on the others. */
    OwnedVector
    project(std::size_t boundary,
            const Expression &formula,
            double time,
            const Inputs &inputs = {});

    /** For data that is @p formula on all Dirichlet parts. */
    OwnedVector
    project(const Expression &formula, double time);

  private:
    OwnedVector
    sum_at_nodes(std::size_t boundary,
                 const Expression &formula,
                 double time,
                 const Inputs &inputs) const;
    void
    assemble_mass();

    const Space &space;
    const Space::Field &field;
    const std::vector<int> owned;

    /** For interpolation: the nodes of each boundary, and how many faces share each unknown. */
    std::map<std::size_t, CellLoop> nodes;
    OwnedVector multiplicity;

    /** For projection; made when first needed. */
    std::optional<SparseMatrix> mass;
    std::optional<LinearSolver> solver;
  };

  /**
   * Turns a formula into a finite element function. Smooth formulas are interpolated if the element
   * has nodes. Otherwise the trace is fitted first and the rest by L2 projection, which keeps the
   * order degree + 1 and the integral of discontinuous data.
   */
  class Projector
  {
  public:
    explicit Projector(const Space &space, std::size_t field = 0);

    OwnedVector
    operator()(const Expression &formula, double time);

  private:
    std::optional<OwnedVector>
    interpolate(const Expression &formula, double time) const;
    OwnedVector
    project(const Expression &formula, double time);

    const Space &space;
    const std::size_t field;
    TraceProjector trace;
    std::optional<CellLoop> nodes;

    /** Made when first needed. */
    std::unique_ptr<Assembler> assembler;
    std::optional<SparseMatrix> mass;
    std::optional<LinearSolver> solver;
  };
} // namespace hereditas
