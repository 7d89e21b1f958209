#include "domain.h"

#include <hereditas/mesh/gmsh.h>

#include <cmath>
#include <set>

namespace hereditas::model
{
  namespace
  {
    /** Enough to meet each part of the domain that is a few per cent of it. */
    constexpr std::size_t n_points = 128;
  } // namespace

  double
  scattered(const std::size_t n, const std::size_t row)
  {
    constexpr std::array<double, 7> primes{2., 3., 5., 7., 11., 13., 17.};
    const std::size_t round = row / primes.size();
    return std::fmod((n + 1.) * (round + 1.) * std::sqrt(primes[row % primes.size()]), 1.);
  }

  std::array<Interval, 3>
  Domain::box()
  {
    find_points();
    return sides;
  }

  std::vector<double>
  Domain::values(const Expression &formula, const std::vector<double> &times)
  {
    Arguments arguments;
    std::size_t n = 1;
    if (formula.depends_on_position())
      {
        find_points();
        n = materials.size();
        arguments.set_array(variables::material, materials.data());
        for (unsigned int d = 0; d < problem.dimension; ++d)
          arguments.set_array(variables::x + d, coordinates[d].data());
      }
    std::vector<double> result(n * times.size());
    for (std::size_t i = 0; i < times.size(); ++i)
      formula.evaluate(arguments.set(variables::t, times[i]), n, &result[i * n]);
    return result;
  }

  std::vector<double>
  Domain::values(const Expression &formula)
  {
    std::vector<double> times{0.};
    for (std::size_t i = 0; i < 31 && formula.depends_on(variables::t); ++i)
      times.push_back(scattered(i, 3) * problem.time.end_time);
    return values(formula, times);
  }

  void
  Domain::find_points()
  {
    if (!materials.empty())
      return;
    if (problem.mesh.file.empty())
      {
        for (unsigned int d = 0; d < problem.dimension; ++d)
          sides[d] = {problem.mesh.lower_corner[d], problem.mesh.upper_corner[d]};
        for (std::size_t i = 0; i < n_points; ++i)
          {
            Point point{};
            for (unsigned int d = 0; d < problem.dimension; ++d)
              point[d] = sides[d].lower + scattered(i, d) * sides[d].width();
            add_point(point, 0.);
          }
        return;
      }

    const MeshDescription mesh =
      read_gmsh(problem.mesh.file, problem.dimension, problem.origin("Mesh/File"));
    for (unsigned int d = 0; d < problem.dimension; ++d)
      {
        const auto [lowest, highest] =
          std::minmax_element(mesh.vertices.begin(), mesh.vertices.end(),
                              [d](const Point &a, const Point &b) { return a[d] < b[d]; });
        sides[d] = {(*lowest)[d], (*highest)[d]};
      }
    std::set<unsigned int> seen;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      if (const MeshDescription::Cell &cell = mesh.cells[c];
          seen.insert(cell.material).second || c % (mesh.cells.size() / n_points + 1) == 0)
        {
          Point centre{};
          for (const unsigned int vertex : cell.vertices)
            for (unsigned int d = 0; d < problem.dimension; ++d)
              centre[d] += mesh.vertices[vertex][d] / cell.vertices.size();
          add_point(centre, cell.material);
        }
  }

  void
  Domain::add_point(const Point &point, const double material)
  {
    for (unsigned int d = 0; d < problem.dimension; ++d)
      coordinates[d].push_back(point[d]);
    materials.push_back(material);
  }
} // namespace hereditas::model
