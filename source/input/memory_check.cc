#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/memory_limit.h>
#include <hereditas/input/checks.h>

#include <algorithm>
#include <cassert>
#include <cmath>

#include "consistency.h"
#include "input_limits.h"

namespace hereditas
{
  namespace
  {
    // These are fitted to the peak memory of single steps on boxes with 2e4 to 4e5 unknowns.
    constexpr double bytes_per_unknown = 200., bytes_per_entry = 24., bytes_per_shape_value = 48.;

    /** Multigrid's copy of the matrix and its coarse levels take as much again as all the rest. */
    constexpr double multigrid_growth = 2.;

    /** A factor's bytes for an unknown and a layer of the mesh: in a cube, and for each doubling of
     * the width beyond the thickness, which adds a level of dissection. */
    constexpr double cube_factor_bytes = 150., wider_factor_bytes = 48.;

    /** With adaptive steps, a Cholesky factor may be kept in single precision. */
    constexpr double rounded_factor_share = 0.55;

    /** Sizes are in floating point, so that nothing overflows. */
    struct Estimate
    {
      double unknowns;

      /** Bytes on each rank. Only the run can tell which solvers it will set up. */
      double least;
      double likely;
    };

    /** The unknowns along each direction, in increasing order. A mesh file counts as a cube. */
    std::array<double, 3>
    unknowns_along_sides(const Problem &problem, const ElementSettings &element, double n_cubes)
    {
      std::array<double, 3> sides{1., 1., 1.};
      for (unsigned int d = 0; d < problem.dimension && problem.mesh.file.empty(); ++d)
        {
          sides[d] = problem.mesh.cells[d];
          n_cubes /= sides[d];
        }
      const double p = element.degree, subdivisions = std::pow(n_cubes, 1. / problem.dimension);
      for (unsigned int d = 0; d < problem.dimension; ++d)
        sides[d] = element.family == Family::b_spline ? sides[d] * subdivisions + p :
                                                        sides[d] * subdivisions * p + 1.;
      std::sort(sides.begin(), sides.end());
      return sides;
    }

    /** Of the factor of a symmetric matrix by nested dissection, for each unknown. */
    double
    factor_bytes(const double thickness, const double width)
    {
      return thickness * (cube_factor_bytes + wider_factor_bytes * std::log2(width / thickness));
    }

    Estimate
    estimate(const Problem &problem,
             const ElementSettings &element,
             const double n_cells,
             const bool simplices,
             const double n_ranks)
    {
      assert(problem.dimension >= 1 && problem.dimension <= 3 && "the dimension is 1, 2 or 3");
      const double dimension = problem.dimension, p = element.degree;
      const std::array<double, 3> sides = unknowns_along_sides(
        problem, element, n_cells / (simplices ? std::tgamma(dimension + 1.) : 1.));
      const double n_fields = std::max<double>(1., problem.fields.size());
      const double unknowns = n_fields * sides[0] * sides[1] * sides[2];

      const bool splines = element.family == Family::b_spline;
      const double row_length = n_fields * std::pow(splines ? 2. * p + 1. : p + 2., dimension) *
                                (simplices ? std::pow(0.75, dimension - 1.) : 1.);
      const double n_points = std::max<double>(p + 2., element.quadrature_points.value_or(0));
      const double tables = bytes_per_shape_value * std::pow((p + 2.) * n_points, dimension);
      const double shared = unknowns * (bytes_per_unknown + bytes_per_entry * row_length) / n_ranks;
      // `auto` takes a direct solver only where it needs about as much as multigrid.
      if (problem.solver != SolverChoice::direct || problem.dimension == 1)
        return {unknowns, tables + shared, tables + multigrid_growth * shared};

      // Every rank holds the whole factor. LU has two triangles, and the cuts of a dissection are
      // p splines and all fields thick. Coupled fields are hardly ever symmetric.
      const std::array<Expression, 3> &velocity = problem.equation.coefficients.velocity;
      const bool symmetric =
        n_fields == 1. && std::all_of(velocity.begin(), velocity.end(),
                                      [](const Expression &part) { return part.is_zero(); });
      const double scale =
        unknowns * n_fields * (symmetric ? 1. : 2.) * (splines ? std::pow(p, 1.5) : 1.);
      const double likely = scale * factor_bytes(sides[0], sides[1]);
      // A mesh file may hold a thin shell, or a strip.
      const double least = problem.mesh.file.empty() ? likely : scale * cube_factor_bytes;
      const bool may_round = symmetric && !problem.time.step;
      return {unknowns, tables + shared + (may_round ? rounded_factor_share : 1.) * least,
              tables + shared + likely};
    }

    std::string
    size_text(const Problem &problem, const double n_cells, const ElementSettings &element)
    {
      return rounded_text(n_cells) + " cells of degree " + std::to_string(element.degree) +
             (problem.fields.size() > 1 ?
                " with " + std::to_string(problem.fields.size()) + " fields" :
                "");
    }

    /** Follows "... need ". */
    std::string
    shortage_text(const Problem &problem, const double bytes, const JobMemory &memory)
    {
      const auto gigabytes = [](const double n) { return rounded_text(n / 1e9, 3) + " GB"; };
      return gigabytes(bytes) + " of memory" +
             (memory.n_ranks > 1 ? " on each of " + std::to_string(memory.n_ranks) + " ranks" :
                                   "") +
             ", but " + memory.limit.cause + " leaves " + gigabytes(memory.limit.bytes) +
             "; use fewer cells, a lower degree, or " +
             (problem.solver == SolverChoice::direct ? "Solver/Method = multigrid" :
                                                       "more memory or nodes");
    }

    void
    check_size(const Problem &problem,
               const ElementSettings &element,
               const double n_cells,
               const bool simplices,
               const std::string &entry)
    {
      const JobMemory memory = job_memory();
      const Estimate size = estimate(problem, element, n_cells, simplices, memory.n_ranks);
      if (size.least > memory.limit.bytes)
        throw InputError(problem.origin(entry), size_text(problem, n_cells, element) +
                                                  " would need at least " +
                                                  shortage_text(problem, size.least, memory));
      if (size.unknowns > input::limits::unknowns)
        throw InputError(problem.origin(entry), size_text(problem, n_cells, element) +
                                                  " have more unknowns than the limit of " +
                                                  std::to_string(input::limits::unknowns));
    }

    const char *
    entry_of_size(const MeshSettings &mesh)
    {
      return mesh.refinements > 0 ? "Mesh/Refinements" :
             mesh.file.empty()    ? "Mesh/Cells" :
                                    "Mesh/File";
    }
  } // namespace

  void
  check_memory_of_finest_level(const Problem &problem,
                               const double n_coarse_cells,
                               const bool simplices)
  {
    reserve_blas_buffer();
    const auto refined = [&](const double n_cells, const unsigned int times) {
      return std::ldexp(n_cells, static_cast<int>(problem.dimension * times));
    };
    const double n_cells = refined(n_coarse_cells, problem.mesh.refinements);
    check_size(problem, problem.element, n_cells, simplices, entry_of_size(problem.mesh));

    const input::StudyExtent extent = input::study_extent(problem.study);
    ElementSettings element = problem.element;
    element.degree += extent.added_degrees;
    check_size(problem, element, refined(n_cells, extent.mesh_halvings), simplices,
               "Convergence study/Levels");
  }

  std::optional<std::string>
  memory_warning(const Problem &problem, const double n_cells, const bool simplices)
  {
    const JobMemory memory = job_memory();
    const Estimate size = estimate(problem, problem.element, n_cells, simplices, memory.n_ranks);
    if (size.likely <= memory.limit.bytes)
      return std::nullopt;
    return problem.origin(entry_of_size(problem.mesh)) + ": with their solver, " +
           size_text(problem, n_cells, problem.element) + " may need " +
           shortage_text(problem, size.likely, memory);
  }
} // namespace hereditas
