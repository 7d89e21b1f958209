#include "shape_snapshots.h"

#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/time/stepper.h>

#include <cmath>

namespace hereditas::shape
{
  namespace
  {
    /** Shares of the end time; uneven, so that no periodic solution vanishes at each of them. */
    constexpr std::array frame_times = {0.23, 0.53, 0.79, 1.};

    /** Evaluates the functions of a space on a lattice. */
    class Sampler
    {
    public:
      Sampler(const Space &space, const MeshSettings &mesh, const Lattice &lattice)
        : space(space)
      {
        std::vector<Point> points(1);
        for (unsigned int d = 0; d < lattice.dimension; ++d)
          {
            const GaussRule<double> rule = lattice.rule(d, mesh.refined_cells(d));
            const std::size_t n_before = points.size(), n = n_before * rule.points.size();
            points.resize(n);
            offsets.resize(n);
            root_weights.resize(n);
            // Backwards, since every entry is made from one of the first.
            for (std::size_t q = n; q-- > 0;)
              {
                const std::size_t before = q % n_before, along = q / n_before;
                points[q] = points[before];
                points[q][d] = rule.points[along];
                offsets[q] = offsets[before] + along * n_values;
                root_weights[q] =
                  root_weights[before] * std::sqrt(rule.weights[along] / mesh.refined_cells(d));
              }
            cell_strides[d] = rule.points.size() * n_values;
            n_values *= lattice.extent(d);
          }
        shapes = space.element->tabulate({}, space.element->functions(std::nullopt), points, 0);
      }

      OwnedVector
      operator()(const OwnedVector &coefficients) const
      {
        const Grid &grid = space.grid;
        const std::size_t n = grid.dofs_per_cell;
        OwnedVector buffer, on_cell(n), values(n_values, 0.);
        const double *local = space.layout().with_ghosts(coefficients, buffer);
        for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
          {
            std::size_t first = 0;
            for (unsigned int d = 0; d < grid.dimension; ++d)
              first += grid.box_indices[cell][d] * cell_strides[d];
            for (std::size_t i = 0; i < n; ++i)
              on_cell[i] = local[grid.cell_dofs[cell * n + i]];
            for (std::size_t q = 0; q < offsets.size(); ++q)
              values[first + offsets[q]] =
                root_weights[q] * local_dot(&shapes.values[q * n], on_cell.data(), n);
          }
        mpi::sum(values.data(), values.size());
        return values;
      }

    private:
      const Space &space;
      std::size_t n_values = 1;
      std::array<std::size_t, 3> cell_strides{};

      // For the points of one cell.
      std::vector<std::size_t> offsets{0};
      std::vector<double> root_weights{1.};
      ShapeTable shapes;
    };

    void
    divide_by_sizes(Snapshots &snapshots, const Model &model)
    {
      const std::size_t n = snapshots.frames.front().size() / model.n_shown_fields();
      for (std::size_t f = snapshots.sizes.size(); f < model.n_shown_fields(); ++f)
        {
          // What lies below a tolerance that the user has set is noise.
          const double tolerance = model.fields[f].absolute_tolerance;
          double size = tolerance == automatic_tolerance ? 0. : tolerance;
          for (const OwnedVector &frame : snapshots.frames)
            size = std::max(size, std::sqrt(local_dot(&frame[f * n], &frame[f * n], n)));
          snapshots.sizes.push_back(size > 0. ? size : INFINITY);
        }
      for (OwnedVector &frame : snapshots.frames)
        for (std::size_t i = 0; i < frame.size(); ++i)
          frame[i] /= snapshots.sizes[i / n];
    }
  } // namespace

  GaussRule<double>
  Lattice::rule(const unsigned int direction, const unsigned int n_parts) const
  {
    const unsigned int n = points_per_cell, n_cells = cells[direction] / n_parts;
    const std::vector<double> points = lobatto_points(n);
    GaussRule<double> composite;
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      for (const double s : points)
        {
          composite.points.push_back((cell + s) / n_cells);
          composite.weights.push_back(std::pow(std::legendre(n - 1, 2. * s - 1.), -2) /
                                      (n * (n - 1) * n_cells));
        }
    return composite;
  }

  Snapshots
  take_snapshots(const Problem &problem,
                 const Lattice &lattice,
                 const std::uint64_t most_steps,
                 std::vector<double> sizes)
  {
    const Space space(problem);
    const Sampler sample(space, problem.mesh, lattice);
    Stepper stepper(problem, space);
    Snapshots snapshots{lattice, {}, std::move(sizes)};
    OwnedVector solution(space.layout().n_owned() * space.model.fields.size());
    for (const double share : frame_times)
      {
        const double time = share * problem.time.end_time;
        for (; stepper.integrator.time() < time; stepper.advance())
          if (++snapshots.n_steps > most_steps)
            throw RunError("it needs more than " + std::to_string(most_steps) + " steps");
        stepper.integrator.solution_at(time).evaluate(solution);
        scale(solution, share * share);
        OwnedVector &frame = snapshots.frames.emplace_back();
        for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
          {
            const OwnedVector values = sample(space.field_part(solution, f));
            frame.insert(frame.end(), values.begin(), values.end());
          }
      }
    if (space.model.n_shown_fields() > 1)
      divide_by_sizes(snapshots, space.model);
    return snapshots;
  }

  Distance
  distance(const Snapshots &a, const Snapshots &b)
  {
    Distance result{0., 0.};
    for (std::size_t frame = 0; frame < a.frames.size(); ++frame)
      {
        OwnedVector difference = a.frames[frame];
        add(difference, -1., b.frames[frame]);
        result.at_end =
          std::sqrt(local_dot(difference.data(), difference.data(), difference.size()));
        result.overall = std::hypot(result.overall, result.at_end);
      }
    return result;
  }
} // namespace hereditas::shape
