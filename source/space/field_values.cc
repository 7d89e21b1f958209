#include <hereditas/space/assembler.h>

namespace hereditas
{
  FieldValues::FieldValues(const Fields &fields, const Layout &layout, const double time)
    : list(fields.size())
  {
    arguments.set(variables::t, time);
    for (std::size_t i = 0; i < fields.size(); ++i)
      {
        list[i].variable = fields[i].first;
        list[i].local = layout.with_ghosts(*fields[i].second, list[i].buffer);
      }
  }

  const Arguments &
  FieldValues::at(CellBatch &batch)
  {
    for (Field &field : list)
      {
        batch.interpolate(batch.shapes.values, field.local, field.values);
        arguments.set_array(field.variable, field.values.data());
      }
    return arguments;
  }
} // namespace hereditas
