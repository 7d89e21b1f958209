#include <hereditas/base/error.h>
#include <hereditas/input/parameters.h>
#include <hereditas/input/read_problem.h>

#include "consistency.h"
#include "files.h"
#include "parameter_file.h"
#include "parameter_text.h"
#include "settings.h"
#include "text.h"

namespace hereditas
{
  namespace
  {
    using namespace input;

    /** Copies the origins, texts and signature of parsed entries to @p problem. */
    void
    record_entries(const Section &section, Problem &problem)
    {
      for (const Entry &entry : section.entries())
        {
          problem.origins[entry.path] = entry.origin();
          problem.texts[entry.path] = entry.text();
          if (entry.declaration->role == Role::result)
            problem.signature[entry.path] =
              entry.canonical_text.empty() ? folded(entry.text()) : entry.canonical_text;
        }
      for (const Section *subsection : section.subsections())
        record_entries(*subsection, problem);
    }

    StudySettings
    read_study(Section &section, const ValueParser &parser)
    {
      return {choice<Refinement>(section["Refine"]), parser.integer(section["Levels"], 2, 20)};
    }

    Problem
    problem_from(Section top_level, const std::filesystem::path &file)
    {
      Problem problem;
      const ValueParser parser(top_level, problem.notes);
      problem.file = file;
      problem.dimension = parser.dimension();
      problem.constants = parser.constants();
      problem.mesh = read_mesh(top_level.subsection("Mesh"), parser, problem.notes);
      problem.element = read_element(top_level.subsection("Element"), parser);
      const bool has_fields = !top_level.subsections("Field NAME").empty();
      if (!has_fields)
        {
          problem.equation = read_equation(top_level.subsection("Equation"), parser);
          problem.boundary = read_boundary(top_level, parser, problem);
        }
      problem.time = read_time(top_level.subsection("Time"), parser);
      if (has_fields)
        problem.fields = read_fields(top_level, parser, problem);
      problem.solver = choice<SolverChoice>(top_level.subsection("Solver")["Method"]);
      problem.output = read_output(top_level.subsection("Output"), parser, problem);
      problem.study = read_study(top_level.subsection("Convergence study"), parser);
      problem.checkpoint_interval =
        parser.number(top_level.subsection("Checkpoint")["Interval"], Sign::not_negative);

      record_entries(top_level, problem);
      // The order decides the columns, and the places in the stored vectors.
      for (const FieldSettings &field : problem.fields)
        problem.signature["the list of fields"] += field.name + " ";
      problem.used_parameters = "# Every parameter of this run. Running this file repeats it.\n\n" +
                                parameter_text(top_level, Style::values);
      check_consistency(problem);
      return problem;
    }
  } // namespace

  void
  declare_parameters(dealii::ParameterHandler &prm)
  {
    // The index declares whatever the handler lacks.
    const Section top_level(prm, "");
  }

  Problem
  read_parameters(dealii::ParameterHandler &prm,
                  const std::filesystem::path &file,
                  const std::vector<std::string> &overrides)
  {
    const std::string bytes = read_bytes(file, "");
    // Running the defaults would hide a failed copy or export.
    if (bytes.empty() && overrides.empty())
      throw InputError(file.string(), "the file is empty; --template prints one to start from");
    return problem_from(parse_parameter_file(prm, bytes, file, overrides), file);
  }

  Problem
  read_problem(const std::filesystem::path &file, const std::vector<std::string> &overrides)
  {
    return read_parameters(*make_handler(), file, overrides);
  }

  Problem
  parse_problem(const std::string &text,
                const std::vector<std::string> &overrides,
                const std::filesystem::path &file)
  {
    const auto prm = make_handler();
    return problem_from(parse_parameter_file(*prm, text, file, overrides), file);
  }
} // namespace hereditas
