#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/profiles.h>

#include <cassert>
#include <numeric>

namespace hereditas
{
  Profiles::Profiles(const Space &space, const DisplayMesh &mesh)
    : space(space)
    , mesh(mesh)
  {
    assert(space.grid.dimension == 1 && "only a line has profiles");
    std::vector<double> x(mesh.points.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = mesh.points[i][0];
    x = mpi::concatenate(x);

    std::vector<std::size_t> order(x.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const std::size_t a, const std::size_t b) { return x[a] < x[b]; });
    // Two cells or ranks may each have a copy of a vertex, the same but for round-off.
    const double round_off = 2e-15 * space.radius();
    const auto coincide = [&](const std::size_t a, const std::size_t b) {
      return x[b] - x[a] <= round_off;
    };
    order.erase(std::unique(order.begin(), order.end(), coincide), order.end());

    const std::size_t last = order.size() - 1;
    const std::size_t stride = 1 + (order.size() - 2) / (most_points - 1);
    for (std::size_t k = 0; k < last + stride; k += stride)
      {
        const std::size_t index = order[std::min(k, last)];
        places.push_back({index, exact_text(x[index])});
      }
  }

  std::string
  Profiles::heading() const
  {
    std::string text = "time,x";
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      text += "," + space.model.fields[f].name;
    return text + "\n";
  }

  std::string
  Profiles::rows(const double time, const OwnedVector &solution) const
  {
    std::vector<std::vector<double>> fields(space.model.n_shown_fields());
    for (std::size_t f = 0; f < fields.size(); ++f)
      fields[f] = mpi::concatenate(mesh.values(space.field_part(solution, f)));
    if (!mpi::is_root())
      return "";

    const std::string start = exact_text(time) + ",";
    std::string text;
    for (const Place &place : places)
      {
        text.append(start).append(place.x);
        for (const std::vector<double> &values : fields)
          text.append(",").append(exact_text(values[place.index]));
        text += '\n';
      }
    return text;
  }
} // namespace hereditas
