#pragma once

#include <hereditas/space/cell_loop.h>

namespace hereditas
{
  /** Where a variable of a formula gets its values. */
  struct Input
  {
    Variable variable;

    /** The coefficients of a scalar finite element function. */
    const OwnedVector *values;

    /** The variable is that function's derivative in up to two directions. */
    std::vector<unsigned int> directions = {};

    /** Whether the values are instead those at the points of the loop, in its order. */
    bool at_points = false;
  };

  using Inputs = std::vector<Input>;

  /** The values of Inputs at the points of one batch after another. All ranks construct it. */
  class InputValues
  {
  public:
    InputValues(const Inputs &inputs, const Layout &layout, double time);

    /** The highest derivative, with which the loop must run. */
    unsigned int
    order() const;

    const Arguments &
    at(CellBatch &batch);

  private:
    /** A function, with its derivatives on the present batch as far as they are needed. */
    struct Function
    {
      const OwnedVector *coefficients;
      std::vector<double> buffer;
      const double *local;
      std::array<bool, 3> needs_order{};
      std::vector<double> values;
      std::array<std::vector<double>, 3> gradient;
      std::array<std::array<std::vector<double>, 3>, 3> hessian;
    };

    void
    differentiate_once(CellBatch &batch, Function &function);
    void
    differentiate_twice(CellBatch &batch, Function &function);

    const Inputs &inputs;
    std::vector<Function> functions;
    std::vector<std::size_t> function_of_input;
    std::vector<double> in_reference_cell;
    Arguments arguments;
  };
} // namespace hereditas
