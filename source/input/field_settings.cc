#include <hereditas/base/error.h>
#include <hereditas/input/words.h>

#include <algorithm>

#include "field_names.h"
#include "settings.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    /** The origin of the first thing in @p section that is not at its default. */
    std::optional<std::string>
    first_setting(const Section &section)
    {
      for (const Entry &entry : section.entries())
        if (!entry.is_default() && entry.declaration->role != Role::path)
          return entry.origin();
      for (const Section *subsection : section.subsections())
        if (subsection->declaration().is_numbered())
          return subsection->origin();
      return std::nullopt;
    }

    WrittenFormula
    written_formula(Entry &entry, const ValueParser &parser)
    {
      const std::string text = entry.is("exact") ? "exact" : entry.text();
      entry.canonical_text = canonical_words(text, parser.constants());
      return {text, entry.origin()};
    }

    bool
    is_zero(Entry &entry, const ValueParser &parser)
    try
      {
        return parser.number(entry) == 0.;
      }
    catch (const InputError &)
      {
        return false;
      }

    FieldBoundary
    read_condition(Section &section, const ValueParser &parser, const Problem &problem)
    {
      const BoundaryPart part = read_boundary_part(section, parser, problem);
      if (part.type != BoundaryType::robin && !is_zero(section["Coefficient"], parser))
        refuse_coefficient(section);
      return {part, written_formula(section["Value"], parser),
              written_formula(section["Coefficient"], parser)};
    }

    /** Those of the top level or of a field. Empty for a field that has none. */
    std::vector<FieldBoundary>
    read_conditions(Section &owner, const ValueParser &parser, const Problem &problem)
    {
      std::vector<FieldBoundary> parts;
      for (const char *title : {"Boundary", "Boundary N"})
        for (Section *section : owner.subsections(title))
          parts.push_back(read_condition(*section, parser, problem));
      if (!parts.empty() && parts.front().part.id)
        {
          const std::string origin = owner.origin() + "/Boundary";
          FieldBoundary rest{{}, {"0", origin + "/Value"}, {"0", origin + "/Coefficient"}};
          rest.part.origin = origin;
          parts.insert(parts.begin(), rest);
        }
      return parts;
    }

    std::optional<double>
    read_tolerance(Entry &entry, const ValueParser &parser, const TimeSettings &time)
    {
      if (entry.is_default())
        return std::nullopt;
      if (entry.is("auto"))
        return automatic_tolerance;
      const double tolerance = parser.number(entry, Sign::not_negative);
      if (tolerance == 0. && time.relative_tolerance == 0.)
        entry.fail("the relative and the absolute tolerance cannot both be 0");
      return tolerance;
    }

    FieldSettings
    read_field(Section &section, const ValueParser &parser, const Problem &problem)
    {
      FieldSettings field;
      field.name = section.name();
      field.origin = section.origin();
      field.equation = written_formula(section["Equation"], parser);
      field.initial_value = parser.optional_formula(section["Initial value"], Scope::field);
      field.history = parser.optional_formula(section["History"], Scope::field);
      field.exact_solution = parser.optional_formula(section["Exact solution"], Scope::field);
      field.initial_rate = parser.optional_formula(section["Initial rate"], Scope::field);
      field.absolute_tolerance =
        read_tolerance(section["Absolute tolerance"], parser, problem.time);
      field.boundary = read_conditions(section, parser, problem);
      field.has_own_boundary = !field.boundary.empty();
      return field;
    }

    void
    require_equations(const std::vector<Section *> &sections)
    {
      std::vector<std::string> names;
      for (Section *section : sections)
        if (!(*section)["Equation"].text().empty())
          names.push_back(section->name());
      for (Section *section : sections)
        if ((*section)["Equation"].text().empty())
          throw InputError(section->origin(),
                           "this field has no Equation; write one, as in 'set Equation = dt(" +
                             section->name() + ") = laplace(" + section->name() + ")'" +
                             (names.empty() ? "" :
                                              ". Letter case counts in names, and those with an "
                                              "equation are " +
                                                joined(names, ", ")));
    }

    bool
    covers_every_side(const std::vector<FieldBoundary> &parts, const Problem &problem)
    {
      const std::size_t n_whole = std::count_if(parts.begin(), parts.end(), [](const auto &each) {
        return each.part.id && !each.part.where;
      });
      return problem.mesh.file.empty() && n_whole == std::size_t{2} * problem.dimension;
    }

    /** Own conditions replace all top-level ones, which is easily taken for inheritance. */
    void
    note_lost_conditions(Section &top_level,
                         Section &section,
                         const FieldSettings &field,
                         Problem &problem)
    {
      // On a mesh file, the numbered parts may well cover the boundary.
      if (field.has_own_boundary && section.subsections("Boundary").empty() &&
          problem.mesh.file.empty() && !covers_every_side(field.boundary, problem) &&
          first_setting(top_level.subsection("Boundary")))
        problem.notes.push_back(field.origin +
                                ": a field with conditions of its own takes none from the top "
                                "level, so " +
                                field.name +
                                " = 0 on the rest of the boundary. Give the field a subsection "
                                "Boundary to say what holds there.");
    }
  } // namespace

  std::vector<FieldSettings>
  read_fields(Section &top_level, const ValueParser &parser, Problem &problem)
  {
    const std::vector<Section *> sections = top_level.subsections("Field NAME");
    if (const std::optional<std::string> setting = first_setting(top_level.subsection("Equation")))
      throw InputError(*setting, "a file has either subsection Equation or Field subsections, and "
                                 "this one has both (" +
                                   sections.front()->origin() +
                                   "); write this into the field and its equation");
    check_field_names(top_level, parser);
    require_equations(sections);

    const std::vector<FieldBoundary> shared = read_conditions(top_level, parser, problem);
    std::vector<FieldSettings> fields;
    for (Section *section : sections)
      {
        FieldSettings &field = fields.emplace_back(read_field(*section, parser, problem));
        if (!field.has_own_boundary)
          field.boundary = shared;
        note_lost_conditions(top_level, *section, field, problem);
      }
    return fields;
  }
} // namespace hereditas::input
