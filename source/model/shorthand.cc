#include "shorthand.h"

namespace hereditas
{
  namespace
  {
    /** Checkpoints list the readings and their matrices in the order in which they are added. */
    void
    add_reading(Model &model, Reading reading, const Coefficients &coefficients)
    {
      const std::size_t index = model.readings.size();
      model.readings.push_back(std::move(reading));
      model.atoms.push_back({model.n_variables++, index, 0, {}});
      model.fields[0].linear.push_back({index, 0, {coefficients, {}, {}}});
    }
  } // namespace

  Model
  translate_shorthand(const Problem &problem)
  {
    const Equation &equation = problem.equation;
    Model model;
    model.is_shorthand = true;
    model.atoms.push_back({variables::u, 0, 0, {}});

    FieldModel &field = model.fields.emplace_back();
    field.name = "u";
    field.origin = problem.origin("Equation/Source");
    field.order = equation.order;
    field.linear.push_back({0, 0, {equation.coefficients, {}, {}}});
    (equation.source.depends_on_solution() ? field.nonlinear : field.load).value = equation.source;
    if (equation.source_is_manufactured)
      field.load_shape = equation.exact_solution;
    field.boundary = problem.boundary;
    field.initial_value = equation.initial_value;
    field.history = equation.history;
    field.exact_solution = equation.exact_solution;
    field.absolute_tolerance = problem.time.absolute_tolerance;

    for (const DelayTerm &delay : equation.delays)
      {
        Reading reading;
        reading.kind = Reading::Kind::delay;
        reading.lag = delay.lag;
        reading.label = "Delay " + std::to_string(delay.number);
        add_reading(model, reading, delay.coefficients);
      }
    for (const MemoryTerm &memory : equation.memories)
      {
        Reading reading;
        reading.kind = Reading::Kind::memory;
        reading.kernel = memory.kernel;
        reading.window = memory.window;
        reading.method = memory.method;
        reading.label = "Memory " + std::to_string(memory.number);
        add_reading(model, reading, memory.coefficients);
      }
    Reading rate;
    rate.kind = Reading::Kind::rate;
    rate.order = equation.order;
    rate.label = "Caputo derivative";
    add_reading(model, rate, {0., {}, 1.});
    return model;
  }
} // namespace hereditas
