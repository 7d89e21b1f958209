#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/checks.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "consistency.h"
#include "input_limits.h"
#include "samples.h"

namespace hereditas
{
  namespace
  {
    struct SystemSize
    {
      double unknowns;
      double bytes;
    };

    /** Counts as if the cells formed a cube. All in floating point, so that nothing overflows. */
    SystemSize
    estimate_size(const ElementSettings &element,
                  const double dimension,
                  const double n_cells,
                  const bool simplices)
    {
      constexpr double bytes_per_entry = 60., bytes_per_unknown = 1000.,
                       bytes_per_shape_value = 48.;
      const double p = element.degree;
      const double simplices_per_cube = simplices ? std::tgamma(dimension + 1.) : 1.;
      const double n = std::pow(n_cells / simplices_per_cube, 1. / dimension);

      const bool smooth = element.family == Family::b_spline;
      const double unknowns = std::pow(smooth ? n + p : n * p + 1., dimension);
      const double row_length = std::pow(smooth ? 2. * p + 1. : p + 2., dimension) *
                                (simplices ? std::pow(0.75, dimension - 1.) : 1.);
      const double n_points = std::max<double>(p + 2., element.quadrature_points.value_or(0));
      return {unknowns, unknowns * (bytes_per_unknown + bytes_per_entry * row_length) +
                          bytes_per_shape_value * std::pow((p + 2.) * n_points, dimension)};
    }

    double
    available_bytes()
    {
      const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
      rlimit address_space{};
      if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur == RLIM_INFINITY)
        return physical;
      return std::min<double>(physical, address_space.rlim_cur);
    }

    void
    check_size(const Problem &problem,
               const ElementSettings &element,
               const double n_cells,
               const bool simplices,
               const std::string &entry)
    {
      const auto gigabytes = [](const double bytes) {
        return rounded_text(bytes / 1e9, 3) + " GB";
      };
      const auto [unknowns, bytes] = estimate_size(element, problem.dimension, n_cells, simplices);
      const std::string subject =
        rounded_text(n_cells) + " cells of degree " + std::to_string(element.degree);
      if (const double available = available_bytes(); bytes > available)
        throw InputError(problem.origin(entry),
                         subject + " would need about " + gigabytes(bytes) + " of memory, but " +
                           gigabytes(available) +
                           " is available; use fewer cells or a lower degree");
      if (unknowns > input::limits::unknowns)
        throw InputError(problem.origin(entry), subject + " have more unknowns than the limit of " +
                                                  std::to_string(input::limits::unknowns));
    }
  } // namespace

  void
  check_diffusion(const Problem &problem,
                  const std::vector<Point> &points,
                  const std::vector<double> &materials)
  {
    const Expression &diffusion = problem.equation.coefficients.diffusion;
    const double end_time = problem.time.end_time;
    const input::Samples samples{points, materials};
    const double lowest = -samples.round_off(diffusion, end_time);
    for (const double time : input::sample_times({diffusion}, end_time))
      {
        const std::vector<double> values = samples.values(diffusion, time);
        const auto negative = std::find_if(values.begin(), values.end(), [&](const double value) {
          return std::isfinite(value) && value < lowest;
        });
        if (negative == values.end())
          continue;

        std::string cause = "must not be negative, but is " + rounded_text(*negative);
        if (diffusion.depends_on_position())
          cause +=
            " at " + input::position_text(points[negative - values.begin()], problem.dimension);
        if (diffusion.depends_on(variables::t))
          cause += " when t = " + rounded_text(time);
        throw InputError(problem.origin("Equation/Diffusion"), cause);
      }
  }

  void
  check_memory_of_finest_level(const Problem &problem,
                               const double n_coarse_cells,
                               const bool simplices)
  {
    const auto refined = [&](const double n_cells, const unsigned int times) {
      return std::ldexp(n_cells, static_cast<int>(problem.dimension * times));
    };
    const double n_cells = refined(n_coarse_cells, problem.mesh.refinements);
    const char *mesh_entry = problem.mesh.file.empty() ? "Mesh/Cells" : "Mesh/File";
    check_size(problem, problem.element, n_cells, simplices,
               problem.mesh.refinements > 0 ? "Mesh/Refinements" : mesh_entry);

    const input::StudyExtent extent = input::study_extent(problem.study);
    ElementSettings element = problem.element;
    element.degree += extent.added_degrees;
    check_size(problem, element, refined(n_cells, extent.mesh_halvings), simplices,
               "Convergence study/Levels");
  }
} // namespace hereditas
