#include <hereditas/base/mpi.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  Survey::Survey(const Space &space, const Space::Boundary *const boundary)
    : space(space)
    , boundary(boundary)
  {
  }

  Survey::Extremes
  Survey::operator()(const Expression &formula, const double time, const Inputs &inputs) const
  {
    Extremes found;
    found.at_minimum.set(variables::t, time);
    if (!formula.depends_on_position() && !formula.depends_on_solution())
      {
        double value = 0.;
        formula.evaluate(found.at_minimum, 1, &value);
        if (!std::isnan(value))
          found.minimum = found.maximum = found.cell_minimum = value;
        return found;
      }
    if (!loop && boundary != nullptr)
      loop.emplace(*space.discretization, space.gauss_rule(0), boundary->faces);
    else if (!loop)
      loop.emplace(*space.discretization, space.gauss_rule(0));

    std::vector<Variable> named{variables::material};
    for (Variable d = 0; d < space.grid.dimension; ++d)
      named.push_back(variables::x + d);
    for (const Input &input : inputs)
      named.push_back(input.variable);

    // The minimum, followed by the named variables there.
    std::vector<double> lowest(1 + named.size(), INFINITY), values;
    InputValues input_values(inputs, space.layout(), time);
    loop->run(input_values.order(), [&](CellBatch &batch) {
      const Arguments &arguments = input_values.at(batch);
      batch.sample(formula, arguments, values);
      std::optional<std::size_t> new_lowest;
      for (std::size_t first = 0; first < batch.size(); first += batch.n_points)
        {
          double highest = -INFINITY;
          for (std::size_t q = first; q < first + batch.n_points; ++q)
            {
              highest = values[q] > highest ? values[q] : highest;
              if (values[q] < lowest[0])
                lowest[0] = values[*(new_lowest = q)];
            }
          found.maximum = std::max(found.maximum, highest);
          if (highest > -INFINITY)
            found.cell_minimum = std::min(found.cell_minimum, highest);
        }
      for (std::size_t i = 0; new_lowest && i < named.size(); ++i)
        {
          batch.sample(Expression::variable(named[i]), arguments, values);
          lowest[i + 1] = values[*new_lowest];
        }
    });

    found.maximum = mpi::max(found.maximum);
    found.cell_minimum = mpi::min(found.cell_minimum);
    const std::vector<double> of_ranks = mpi::concatenate(lowest);
    for (std::size_t first = 0; first < of_ranks.size(); first += lowest.size())
      if (of_ranks[first] < found.minimum)
        {
          found.minimum = of_ranks[first];
          for (std::size_t i = 0; i < named.size(); ++i)
            found.at_minimum.set(named[i], of_ranks[first + i + 1]);
        }
    return found;
  }

  std::vector<double>
  values_at(const Space::Samples &samples, const Expression &formula, Arguments arguments)
  {
    const std::size_t n = samples.points.size();
    std::array<std::vector<double>, 3> coordinates;
    for (Variable d = 0; d < 3; ++d)
      if (formula.depends_on(variables::x + d))
        {
          for (const Point &point : samples.points)
            coordinates[d].push_back(point[d]);
          arguments.set_array(variables::x + d, coordinates[d].data());
        }
    arguments.set_array(variables::material, samples.materials.data());
    std::vector<double> values(n);
    formula.evaluate(arguments, n, values.data());
    return values;
  }
} // namespace hereditas
