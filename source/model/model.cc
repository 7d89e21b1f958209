#include <hereditas/model/model.h>

#include <algorithm>
#include <cassert>

#include "shorthand.h"
#include "written_equations.h"

namespace hereditas
{
  std::size_t
  Model::n_shown_fields() const
  {
    return std::count_if(fields.begin(), fields.end(),
                         [](const FieldModel &field) { return !field.rate_of; });
  }

  const Atom &
  Model::atom(const std::size_t reading, const std::size_t field) const
  {
    const auto found = std::find_if(atoms.begin(), atoms.end(), [&](const Atom &other) {
      return other.reading == reading && other.field == field && other.directions.empty();
    });
    assert(found != atoms.end() && "the model has this atom");
    return *found;
  }

  Model
  make_model(const Problem &problem)
  {
    return problem.fields.empty() ? translate_shorthand(problem) :
                                    translate_written_equations(problem);
  }
} // namespace hereditas
