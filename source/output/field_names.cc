#include <hereditas/output/field_names.h>

namespace hereditas
{
  std::vector<std::string>
  shown_field_names(const Problem &problem)
  {
    if (problem.fields.empty())
      return {"u"};
    std::vector<std::string> names;
    names.reserve(problem.fields.size());
    for (const FieldSettings &field : problem.fields)
      names.push_back(field.name);
    return names;
  }

  std::string
  column_name(const Problem &problem, const std::size_t field, const std::string &column)
  {
    return problem.fields.empty() ? column : problem.fields.at(field).name + "_" + column;
  }
} // namespace hereditas
