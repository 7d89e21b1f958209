#include <hereditas/space/inputs.h>

#include <algorithm>

namespace hereditas
{
  InputValues::InputValues(const Inputs &inputs, const Layout &layout, const double time)
    : inputs(inputs)
  {
    arguments.set(variables::t, time);
    functions.reserve(inputs.size());
    for (const Input &input : inputs)
      {
        assert(input.directions.size() <= 2 && "there are second derivatives at most");
        const auto found =
          std::find_if(functions.begin(), functions.end(),
                       [&](const Function &other) { return other.coefficients == input.values; });
        function_of_input.push_back(found - functions.begin());
        if (input.at_points)
          continue;
        if (found == functions.end())
          {
            Function &added = functions.emplace_back();
            added.coefficients = input.values;
            added.local = layout.with_ghosts(*input.values, added.buffer);
          }
        functions[function_of_input.back()].needs_order[input.directions.size()] = true;
      }
  }

  unsigned int
  InputValues::order() const
  {
    std::size_t highest = 0;
    for (const Input &input : inputs)
      highest = std::max(highest, input.directions.size());
    return highest;
  }

  void
  InputValues::differentiate_once(CellBatch &batch, Function &function)
  {
    const unsigned int dimension = batch.grid.dimension;
    for (unsigned int d = 0; d < dimension; ++d)
      function.gradient[d].assign(batch.size(), 0.);
    for (unsigned int a = 0; a < dimension; ++a)
      {
        batch.interpolate(batch.shapes.gradients[a], function.local, in_reference_cell);
        for (unsigned int d = 0; d < dimension; ++d)
          for (std::size_t q = 0; q < batch.size(); ++q)
            function.gradient[d][q] += in_reference_cell[q] * batch.inverse_jacobian(q)[a][d];
      }
  }

  void
  InputValues::differentiate_twice(CellBatch &batch, Function &function)
  {
    const unsigned int dimension = batch.grid.dimension;
    for (unsigned int i = 0; i < dimension; ++i)
      for (unsigned int j = i; j < dimension; ++j)
        {
          std::vector<double> &second = function.hessian[i][j];
          second.assign(batch.size(), 0.);
          for (std::size_t q = 0; q < batch.bends().size(); ++q)
            for (unsigned int k = 0; k < dimension; ++k)
              second[q] -= batch.bends()[q][k][i][j] * function.gradient[k][q];
        }
    for (unsigned int a = 0; a < dimension; ++a)
      for (unsigned int b = 0; b < dimension; ++b)
        {
          batch.interpolate(batch.shapes.hessians[std::min(a, b)][std::max(a, b)], function.local,
                            in_reference_cell);
          for (unsigned int i = 0; i < dimension; ++i)
            for (unsigned int j = i; j < dimension; ++j)
              for (std::size_t q = 0; q < batch.size(); ++q)
                function.hessian[i][j][q] += in_reference_cell[q] *
                                             batch.inverse_jacobian(q)[a][i] *
                                             batch.inverse_jacobian(q)[b][j];
        }
  }

  const Arguments &
  InputValues::at(CellBatch &batch)
  {
    for (Function &function : functions)
      {
        if (function.needs_order[0])
          batch.interpolate(batch.shapes.values, function.local, function.values);
        if (function.needs_order[1] || function.needs_order[2])
          differentiate_once(batch, function);
        if (function.needs_order[2])
          differentiate_twice(batch, function);
      }
    for (std::size_t i = 0; i < inputs.size(); ++i)
      {
        const std::vector<unsigned int> &d = inputs[i].directions;
        if (inputs[i].at_points)
          {
            assert(batch.first_point + batch.size() <= inputs[i].values->size() &&
                   "the values belong to this loop");
            arguments.set_array(inputs[i].variable, inputs[i].values->data() + batch.first_point);
            continue;
          }
        const Function &function = functions[function_of_input[i]];
        arguments.set_array(inputs[i].variable, d.empty() ? function.values.data() :
                                                d.size() == 1 ?
                                                            function.gradient[d[0]].data() :
                                                            function.hessian[d[0]][d[1]].data());
      }
    return arguments;
  }
} // namespace hereditas
