#pragma once

#include <hereditas/algebra/linear_solver.h>
#include <hereditas/model/model.h>
#include <hereditas/space/assembler.h>

namespace hereditas
{
  /** The finite element space of a problem, with its test functions and its boundary parts. */
  class Space
  {
  public:
    /** One of the problem's boundary parts that has faces. */
    struct Boundary
    {
      BoundaryPart condition;

      /** Indices into the grid's boundary_faces. */
      std::vector<unsigned int> faces;

      std::unique_ptr<Assembler> assembler;
    };

    /** What differs from field to field. All fields share the cells and the element. */
    struct Field
    {
      std::vector<Boundary> boundaries;

      /** The sorted local indices of the unknowns on Dirichlet parts, in the scalar layout. */
      std::vector<int> fixed;

      /** Present if upwinding acts anywhere. */
      std::optional<Streamline> streamline;
    };

    struct Range
    {
      double minimum;
      double maximum;

      double
      magnitude() const
      {
        return std::max(-minimum, maximum);
      }
    };

    struct Samples
    {
      std::vector<Point> points;
      std::vector<double> materials;
    };

    /** Throws InputError. */
    explicit Space(const Problem &problem,
                   Discretization::ShortCuts short_cuts = Discretization::ShortCuts::allowed);

    Space(const Space &) = delete;
    Space &
    operator=(const Space &) = delete;

    /** Of all fields, which alternate. */
    const Layout &
    unknowns() const
    {
      return *pattern->layout;
    }

    /** Of one field. */
    const Layout &
    layout() const
    {
      return *grid.layout;
    }

    /** The Gauss rule with @p extra more points than products of shape functions need. */
    CellLoop::Rule
    gauss_rule(unsigned int extra) const;

    /** The test functions of the equation, or without their upwinding those for projections. */
    std::unique_ptr<Assembler>
    make_assembler(unsigned int extra_points, bool upwind, std::size_t field = 0) const;

    /** For all fields together, and for one @p field in the scalar layout. */
    LinearSolver
    make_solver() const;
    LinearSolver
    make_solver(std::size_t field) const;

    /** Adds to the block of a @p matrix of all fields in which one @p field acts on a @p row. */
    void
    add_block(const Assembler &assembler,
              const Form &form,
              double time,
              const Inputs &inputs,
              std::size_t row,
              std::size_t field,
              SparseMatrix &matrix) const;

    /** The extreme finite values of @p formula in the cells, at sample times up to @p end_time. */
    Range
    range(const Expression &formula, double end_time) const;

    /** Cell centres spread over the whole mesh, at most about @p n; the same on all ranks. */
    Samples
    sample_cells(unsigned int n) const;

    /** The longest side of the box around the domain. */
    double
    extent() const;

    /** The largest absolute value of a coordinate. */
    double
    radius() const;

    /** The coefficients of one @p field in a vector of all fields, in which the fields alternate.
     */
    OwnedVector
    field_part(const OwnedVector &all_fields, std::size_t field) const;

    /** The reverse: a vector of all fields that is zero in the others. */
    OwnedVector
    in_all_fields(OwnedVector part, std::size_t field) const;

    const Model model;
    const ElementSettings settings;
    const std::unique_ptr<const Discretization> discretization;
    const Grid &grid;
    const std::shared_ptr<const Element> element;
    std::vector<Field> fields;

    /** Of one field, and of all. With one field they are the same. */
    std::shared_ptr<const Pattern> scalar_pattern;
    std::shared_ptr<const Pattern> pattern;

    /** The sorted local indices of the fixed unknowns of all fields. */
    std::vector<int> fixed;

  private:
    Field
    make_field(const Problem &problem, std::size_t field) const;

    SolverKind
    solver_kind(const Layout &of_unknowns) const;

    const std::array<Point, 2> bounding_box;
    const SolverChoice solver_choice;
  };
} // namespace hereditas
