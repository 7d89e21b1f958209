#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/input/checks.h>
#include <hereditas/model/field_view.h>
#include <hereditas/space/boundary_parts.h>
#include <hereditas/space/space.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    const Problem &
    check_ranks(const Problem &problem)
    {
      if (problem.element.family == Family::dual_bernstein && mpi::size() > 1)
        throw InputError(problem.origin("Element/Family"),
                         "dual-bernstein has one cell and runs on one rank; start it without "
                         "mpirun, or use bernstein");
      return problem;
    }

    /** Each unknown lies amid the cells that have it. */
    std::vector<Pattern::Position>
    positions_in_box(const Grid &grid)
    {
      if (!grid.is_box)
        return {};
      std::vector<Pattern::Position> positions(grid.layout->n_local());
      std::vector<float> counts(positions.size(), 0.F);
      for (std::size_t cell = 0, k = 0; cell < grid.n_cells(); ++cell)
        for (unsigned int i = 0; i < grid.dofs_per_cell; ++i, ++k)
          {
            counts[grid.cell_dofs[k]] += 1.F;
            for (unsigned int d = 0; d < 3; ++d)
              positions[grid.cell_dofs[k]][d] += static_cast<float>(grid.box_indices[cell][d]);
          }
      for (std::size_t i = 0; i < positions.size(); ++i)
        for (float &coordinate : positions[i])
          coordinate /= counts[i];
      return positions;
    }

    std::shared_ptr<const Pattern>
    make_pattern(const Problem &problem, const Model &model, const Grid &grid)
    {
      if (problem.element.family != Family::dual_bernstein ||
          !model.fields[0].nonlinear.value.is_zero())
        {
          auto pattern = std::make_shared<Pattern>(grid.layout, grid.cell_dofs, grid.dofs_per_cell);
          pattern->positions = positions_in_box(grid);
          return pattern;
        }
      std::vector<int> five_diagonals;
      for (int i = 0; i + 2 < static_cast<int>(grid.dofs_per_cell); ++i)
        five_diagonals.insert(five_diagonals.end(), {i, i + 1, i + 2});
      return std::make_shared<Pattern>(grid.layout, five_diagonals, 3);
    }

    std::vector<int>
    dirichlet_indices(const Space &space, const std::vector<Space::Boundary> &boundaries)
    {
      std::vector<double> marks(space.layout().n_local(), 0.), buffer;
      for (const Space::Boundary &boundary : boundaries)
        if (boundary.condition.type == BoundaryType::dirichlet)
          CellLoop(*space.discretization, space.gauss_rule(0), boundary.faces)
            .run(0, [&](CellBatch &batch) {
              for (std::size_t i = 0; i < batch.n_cells * batch.shapes.n_functions; ++i)
                marks[batch.dofs(0)[i]] = 1.;
            });
      // A rank may touch such an unknown without having one of its faces.
      space.layout().compress(marks);
      const double *shared = space.layout().with_ghosts(marks, buffer);
      std::vector<int> indices;
      for (std::size_t i = 0; i < space.layout().n_local(); ++i)
        if (shared[i] > 0.)
          indices.push_back(static_cast<int>(i));
      return indices;
    }

    CellLoop
    cell_centres(const Space &space)
    {
      return {*space.discretization, [&](const std::optional<unsigned int> face) {
                return space.element->quadrature(1, face);
              }};
    }
  } // namespace

  Space::Space(const Problem &problem, const Discretization::ShortCuts short_cuts)
    : model(make_model(problem))
    , settings(problem.element)
    , discretization(Discretization::create(check_ranks(problem), short_cuts))
    , grid(discretization->grid())
    , element(discretization->element())
    , scalar_pattern(make_pattern(problem, model, grid))
    , pattern(scalar_pattern)
    , bounding_box(discretization->bounding_box())
    , solver_choice(problem.solver)
  {
    // The reader has checked a box; the cells of a mesh file are known only now.
    if (!grid.is_box)
      {
        const Samples samples = sample_cells(20000);
        check_diffusion(problem, samples.points, samples.materials);
      }

    const unsigned int n_fields = model.fields.size();
    for (unsigned int f = 0; f < n_fields; ++f)
      for (const int index : fields.emplace_back(make_field(problem, f)).fixed)
        fixed.push_back(static_cast<int>(index * n_fields + f));
    std::sort(fixed.begin(), fixed.end());
    if (n_fields > 1)
      pattern = std::make_shared<Pattern>(std::make_shared<Layout>(layout(), n_fields),
                                          indices_of_all_fields(grid.cell_dofs, n_fields),
                                          grid.dofs_per_cell * n_fields);
  }

  Space::Field
  Space::make_field(const Problem &problem, const std::size_t field) const
  {
    const FieldModel &equation = model.fields[field];
    Field result;
    const std::vector<std::vector<unsigned int>> faces =
      assign_boundary_faces(equation.boundary, *discretization);
    for (std::size_t p = 0; p < faces.size(); ++p)
      if (mpi::sum(static_cast<double>(faces[p].size())) > 0.)
        result.boundaries.push_back(
          {equation.boundary[p], faces[p],
           make_galerkin_assembler(CellLoop(*discretization, gauss_rule(1), faces[p]))});
    result.fixed = dirichlet_indices(*this, result.boundaries);

    const Streamline upwinding(FieldView(model, field).transport, settings);
    if (settings.family == Family::dual_bernstein ||
        !upwinding.acts_on(CellLoop(*discretization, gauss_rule(1)), problem.time.end_time))
      return result;
    if (equation.nonlinear_divergence)
      result.streamline = upwinding;
    else if (settings.stabilization == Stabilization::supg)
      throw InputError(problem.origin("Element/Stabilization"),
                       "supg cannot be used for " + equation.name +
                         ", whose diffusion is nonlinear; use auto, which leaves that field alone");
    return result;
  }

  OwnedVector
  Space::in_all_fields(OwnedVector part, const std::size_t field) const
  {
    if (fields.size() == 1)
      return part;
    OwnedVector all(unknowns().n_owned(), 0.);
    for (std::size_t i = 0; i < part.size(); ++i)
      all[i * fields.size() + field] = part[i];
    return all;
  }

  OwnedVector
  Space::field_part(const OwnedVector &all_fields, const std::size_t field) const
  {
    OwnedVector part(layout().n_owned());
    for (std::size_t i = 0; i < part.size(); ++i)
      part[i] = all_fields[i * model.fields.size() + field];
    return part;
  }

  CellLoop::Rule
  Space::gauss_rule(const unsigned int extra) const
  {
    const unsigned int n = settings.quadrature_points.value_or(element->gauss_points() + extra);
    return
      [this, n](const std::optional<unsigned int> face) { return element->quadrature(n, face); };
  }

  std::unique_ptr<Assembler>
  Space::make_assembler(const unsigned int extra_points,
                        const bool upwind,
                        const std::size_t field) const
  {
    if (settings.family == Family::dual_bernstein)
      return make_dual_bernstein_assembler(*discretization);
    return make_galerkin_assembler(CellLoop(*discretization, gauss_rule(extra_points)),
                                   upwind ? fields[field].streamline : std::nullopt);
  }

  SolverKind
  Space::solver_kind(const Layout &of_unknowns) const
  {
    if (grid.dimension > 1 && solver_choice != SolverChoice::automatic)
      return solver_choice == SolverChoice::direct ? SolverKind::direct : SolverKind::multigrid;
    // The factor of several fields grows with the square of their number.
    return choose_solver(grid.dimension, settings.degree,
                         of_unknowns.n_global() *
                           (grid.dimension == 2 ? of_unknowns.n_fields() : 1));
  }

  LinearSolver
  Space::make_solver() const
  {
    return {pattern, fixed, solver_kind(unknowns()), settings.degree};
  }

  LinearSolver
  Space::make_solver(const std::size_t field) const
  {
    return {scalar_pattern, fields[field].fixed, solver_kind(layout()), settings.degree};
  }

  void
  Space::add_block(const Assembler &assembler,
                   const Form &form,
                   const double time,
                   const Inputs &inputs,
                   const std::size_t row,
                   const std::size_t field,
                   SparseMatrix &matrix) const
  {
    assert(matrix.pattern == pattern && "the matrix is one of all fields");
    const std::size_t n = fields.size();
    if (n == 1)
      return assembler.add_form(form, time, inputs, matrix);
    SparseMatrix block(scalar_pattern);
    assembler.add_form(form, time, inputs, block);
    matrix.symmetric = false;
    std::vector<double> &entries = matrix.values_to_change();
    const std::vector<std::size_t> &start = scalar_pattern->row_start;
    for (std::size_t i = 0; i < scalar_pattern->n_rows(); ++i)
      for (std::size_t j = start[i]; j < start[i + 1]; ++j)
        entries[pattern->row_start[i * n + row] + (j - start[i]) * n + field] += block.values()[j];
  }

  Space::Range
  Space::range(const Expression &formula, const double end_time) const
  {
    if (const std::optional<double> value = formula.constant_value())
      return {*value, *value};
    const unsigned int n_times = formula.depends_on(variables::t) ? 17 : 1;
    Range result{INFINITY, -INFINITY};
    std::vector<double> values;
    cell_centres(*this).run(0, [&](CellBatch &batch) {
      for (unsigned int i = 0; i < n_times; ++i)
        {
          batch.sample(formula, Arguments().set(variables::t, end_time * std::pow(i / 16., 1.7)),
                       values);
          for (const double value : values)
            if (std::isfinite(value))
              result = {std::min(result.minimum, value), std::max(result.maximum, value)};
        }
    });
    return {mpi::min(result.minimum), mpi::max(result.maximum)};
  }

  Space::Samples
  Space::sample_cells(const unsigned int n) const
  {
    constexpr std::size_t stride = 4;
    const auto mapper = discretization->mapper(element->quadrature(1, std::nullopt));
    std::array<std::vector<double>, 3> centre;
    const std::size_t n_here = std::min<std::size_t>(grid.n_cells(), 1 + n / mpi::size());
    std::vector<double> samples(n_here * stride, 0.);
    for (std::size_t i = 0; i < n_here; ++i)
      {
        // Multiples of the golden ratio do not fall into step with the rows of a box.
        const unsigned int cell =
          n_here == grid.n_cells() ?
            i :
            static_cast<std::size_t>(std::fmod(0.5 + 0.6180339887 * i, 1.) * grid.n_cells());
        mapper->positions(&cell, 1, centre);
        for (unsigned int d = 0; d < grid.dimension; ++d)
          samples[i * stride + d] = centre[d][0];
        samples[i * stride + 3] = grid.is_box ? 0. : grid.materials[cell];
      }
    samples = mpi::concatenate(samples);
    Samples result;
    for (std::size_t i = 0; i < samples.size(); i += stride)
      {
        result.points.push_back({samples[i], samples[i + 1], samples[i + 2]});
        result.materials.push_back(samples[i + 3]);
      }
    return result;
  }

  double
  Space::extent() const
  {
    double longest = 0.;
    for (unsigned int d = 0; d < 3; ++d)
      longest = std::max(longest, bounding_box[1][d] - bounding_box[0][d]);
    return longest;
  }

  double
  Space::radius() const
  {
    double largest = 0.;
    for (unsigned int d = 0; d < 3; ++d)
      largest = std::max({largest, -bounding_box[0][d], bounding_box[1][d]});
    return largest;
  }
} // namespace hereditas
