#include <hereditas/base/format.h>
#include <hereditas/input/samples.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace hereditas::input
{
  std::vector<double>
  Samples::values(const Expression &formula, const double time) const
  {
    std::vector<double> result(points.size());
    std::array<std::vector<double>, 3> coordinates;
    Arguments arguments;
    for (unsigned int d = 0; d < coordinates.size(); ++d)
      {
        coordinates[d].reserve(points.size());
        for (const Point &point : points)
          coordinates[d].push_back(point[d]);
        arguments.set_array(variables::x + d, coordinates[d].data());
      }
    if (!materials.empty())
      arguments.set_array(variables::material, materials.data());
    arguments.set(variables::t, time);
    if (!points.empty())
      formula.evaluate(arguments, result.size(), result.data());
    return result;
  }

  double
  Samples::round_off(const Expression &formula, const double end_time) const
  {
    double largest = 0.;
    for (const double time : sample_times({formula}, end_time))
      for (const double value : values(formula, time))
        if (std::isfinite(value))
          largest = std::max(largest, std::abs(value));
    return 1e-12 * largest;
  }

  Samples
  domain_samples(const Problem &problem, const std::vector<Expression> &formulas)
  {
    const MeshSettings &mesh = problem.mesh;
    std::vector<Point> points{Point{}};
    if (std::none_of(formulas.begin(), formulas.end(),
                     [](const Expression &formula) { return formula.depends_on_position(); }))
      return {points, {}};
    if (!mesh.file.empty())
      return {};

    // Primes, so that the grid is unlikely to fall in step with a periodic formula.
    constexpr std::array<unsigned int, 3> intervals_by_dimension{499, 37, 11};
    const unsigned int n = intervals_by_dimension[problem.dimension - 1];
    for (unsigned int d = 0; d < problem.dimension; ++d)
      {
        std::vector<Point> extruded;
        for (Point point : points)
          for (unsigned int i = 0; i <= n; ++i)
            {
              const double fraction = static_cast<double>(i) / n;
              point[d] = (1. - fraction) * mesh.lower_corner[d] + fraction * mesh.upper_corner[d];
              extruded.push_back(point);
            }
        points = std::move(extruded);
      }
    return {points, {}};
  }

  std::vector<double>
  sample_times(const std::vector<Expression> &formulas,
               const double end_time,
               const unsigned int n_intervals)
  {
    std::vector<double> times{0.};
    if (std::any_of(formulas.begin(), formulas.end(),
                    [](const Expression &formula) { return formula.depends_on(variables::t); }))
      for (unsigned int i = 1; i <= n_intervals; ++i)
        times.push_back(static_cast<double>(i) / n_intervals * end_time);
    return times;
  }

  std::vector<BoundaryPart>
  all_boundary_parts(const Problem &problem)
  {
    if (problem.fields.empty())
      return problem.boundary;
    std::vector<BoundaryPart> parts;
    bool has_top_level = false;
    for (const FieldSettings &field : problem.fields)
      if (field.has_own_boundary || !std::exchange(has_top_level, true))
        for (const FieldBoundary &condition : field.boundary)
          parts.push_back(condition.part);
    return parts;
  }

  std::string
  position_text(const Point &point, const unsigned int dimension)
  {
    std::string text;
    for (unsigned int d = 0; d < dimension; ++d)
      text.append(d == 0 ? "" : ", ").append(1, "xyz"[d]).append(" = " + rounded_text(point[d]));
    return text;
  }
} // namespace hereditas::input
