#include "field_names.h"

#include <hereditas/base/error.h>
#include <hereditas/expression/function_names.h>
#include <hereditas/input/words.h>

#include <set>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    using Words = std::vector<std::string>;

    /** What a name stands for, such as "a coordinate", if it is not free. */
    using Meaning = std::optional<std::string>;

    bool
    is_operator(const std::string &name)
    {
      static const std::set<std::string> operators{"dt",   "memory", "dx",      "dy", "dz",
                                                   "grad", "div",    "laplace", "dot"};
      return operators.count(name) > 0;
    }

    Meaning
    fixed_meaning(const std::string &name, const ValueParser &parser)
    {
      const std::string word = folded(name);
      if (parser.constants().count(name) > 0)
        return "one of the Constants";
      if (name == "t")
        return "the time";
      if (name.size() == 1 && std::string("xyz").find(name) < parser.dimension())
        return "a coordinate";
      if (word == "exact" || word == "manufactured")
        return "the word for data that are derived from the exact solution";
      if (name == "time" && parser.dimension() == 1)
        return "the first column of profiles.csv";
      return std::nullopt;
    }

    Meaning
    meaning_in_results(const std::vector<Section *> &fields, const std::string &name)
    {
      for (Section *field : fields)
        if (!(*field)["Exact solution"].text().empty() &&
            (name == field->name() + "_exact" || name == field->name() + "_error"))
          return "an array of the field " + field->name() + " in the .vtu files";
      return std::nullopt;
    }

    bool
    is_at(const Words &words, const std::size_t index, const char *word)
    {
      return index < words.size() && words[index] == word;
    }

    /** Whether the bracket at @p index starts an earlier time, as in (t - 1) and (t/2). */
    bool
    opens_earlier_time(const Words &words, const std::size_t index)
    {
      return is_at(words, index + 1, "t") &&
             (is_at(words, index + 2, "-") || is_at(words, index + 2, "/"));
    }

    /** What @p name stands for in the formula of @p words, if that cannot be the field. */
    Meaning
    meaning_in(const Words &words, const bool may_use_fields, const std::string &name)
    {
      for (std::size_t i = 0; i < words.size(); ++i)
        {
          const bool is_called = is_at(words, i + 1, "(");
          if (words[i] == "memory" && is_called && !opens_earlier_time(words, i + 1) &&
              (name == "age" || name == "infinity"))
            return "a word of memory(...)";
          if (words[i] != name)
            continue;
          if (is_called && !(may_use_fields && opens_earlier_time(words, i + 1)))
            {
              if (is_function_name(name))
                return "a function";
              if (is_operator(name) && may_use_fields)
                return "an operator";
            }
          if (!may_use_fields && (name == "e" || name == "_e"))
            return "the number 2.718...";
          if (!may_use_fields && (name == "pi" || name == "Pi" || name == "PI" || name == "_pi"))
            return "the number 3.141...";
          if (!may_use_fields && name == "material")
            return "the tag of a cell";
        }
      return std::nullopt;
    }

    Meaning
    meaning_in(const Section &section, const std::string &name)
    {
      for (const Entry &entry : section.entries())
        if (const EntryDeclaration &declared = *entry.declaration;
            declared.role != Role::path && declared.choices.empty())
          {
            const bool may_use_fields = declared.name == "Equation" || declared.name == "Value" ||
                                        declared.name == "Coefficient";
            if (const Meaning meaning = meaning_in(words_of(entry.text()), may_use_fields, name))
              return *meaning + " (at " + entry.origin() + ")";
          }
      for (const Section *subsection : section.subsections())
        if (Meaning meaning = meaning_in(*subsection, name))
          return meaning;
      return std::nullopt;
    }
  } // namespace

  void
  check_field_names(Section &top_level, const ValueParser &parser)
  {
    const std::vector<Section *> fields = top_level.subsections("Field NAME");
    for (const Section *field : fields)
      {
        const std::string name = field->name();
        for (const Meaning &meaning : {fixed_meaning(name, parser), meaning_in(top_level, name),
                                       meaning_in_results(fields, name)})
          if (meaning)
            throw InputError(field->origin(), "this file needs " + in_quotes(name) + " as " +
                                                *meaning + "; give the field another name");
      }
  }
} // namespace hereditas::input
