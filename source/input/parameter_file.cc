#include "parameter_file.h"

#include <hereditas/base/error.h>

#include <algorithm>

#include "files.h"
#include "input_limits.h"
#include "statements.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    struct Assignment
    {
      std::string name;
      std::string value;
    };

    Assignment
    split_assignment(const std::string &text, const std::string &location, const std::string &form)
    {
      const std::size_t equals = text.find('=');
      if (equals == std::string::npos)
        throw InputError(location, in_quotes(text) + " has no '='; the form is " + form);
      return {text.substr(0, equals), unquoted(trimmed(text.substr(equals + 1)))};
    }

    /** Follows the statements of a file and of the files it includes, and then the overrides. */
    class FileReader
    {
    public:
      /** Entries outside the file's own subsections go to @p outermost. */
      void
      read(const std::string &bytes, const std::filesystem::path &file, Section &outermost)
      {
        n_bytes += bytes.size();
        if (n_bytes > limits::file_bytes)
          throw InputError(file.string(), "a parameter file with all it includes has a limit of " +
                                            std::to_string(limits::file_megabytes) + " MB");

        open_files.push_back(file);
        std::vector<std::pair<Section *, std::string>> open_sections{{&outermost, ""}};
        Locations set_in_this_file;
        for (const Statement &statement : split_statements(bytes, file.string()))
          {
            Section &section = *open_sections.back().first;
            switch (statement.keyword)
              {
                case Keyword::set:
                  set(statement, section, set_in_this_file);
                  break;
                case Keyword::subsection:
                  open_sections.emplace_back(&section.open(statement.argument, statement.location),
                                             statement.location);
                  break;
                case Keyword::end:
                  if (open_sections.size() == 1)
                    throw InputError(statement.location, "this 'end' closes no subsection");
                  open_sections.pop_back();
                  break;
                case Keyword::include:
                  include(statement, section);
                  break;
              }
          }
        if (const auto &[section, location] = open_sections.back(); open_sections.size() > 1)
          throw InputError(location + ": " + section->path(), "this subsection has no 'end'");
        open_files.pop_back();
      }

      void
      apply_override(const std::string &text, Section &top_level)
      {
        const std::string location = "--set";
        auto [name, value] = split_assignment(text, location, "\"Time/End time = 2\"");
        Section *section = &top_level;
        for (std::size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/'))
          {
            section = &section->open(name.substr(0, slash), location);
            name.erase(0, slash + 1);
          }
        assign(section->find(name, location), value, location, {});
      }

      /** Only now are values held against their patterns, so that an override can mend one. */
      void
      store_values(const Section &section) const
      {
        for (const Entry &entry : section.entries())
          if (const auto value = last_values.find(&entry); value != last_values.end())
            entry.store(value->second);
        for (const Section *subsection : section.subsections())
          store_values(*subsection);
      }

    private:
      using Locations = std::map<const Entry *, std::string>;

      void
      assign(Entry &entry,
             const std::string &value,
             const std::string &location,
             const std::filesystem::path &directory)
      {
        const EntryDeclaration &declaration = *entry.declaration;
        const std::string &text = last_values[&entry] =
          declaration.role == Role::path ? value : plain_text(value);
        entry.location = location;
        entry.directory = directory;
        if (std::any_of(text.begin(), text.end(), is_control))
          entry.fail("the value holds a line break or another control character");
        if (text.empty() && !declaration.default_value.empty())
          entry.fail("the value is missing; the default is " + declaration.default_value);
      }

      void
      set(const Statement &statement, Section &section, Locations &set_in_this_file)
      {
        const auto [name, value] =
          split_assignment(statement.argument, statement.location, "'set Name = value'");
        Entry &entry = section.find(name, statement.location);
        assign(entry, value, statement.location, open_files.back().parent_path());
        if (const auto [first, is_new] = set_in_this_file.emplace(&entry, entry.location); !is_new)
          entry.fail("this entry is given twice; it was first set at " + first->second);
      }

      void
      include(const Statement &statement, Section &section)
      {
        const std::string origin = statement.location + ": include";
        const std::filesystem::path file =
          locate_file(open_files.back().parent_path(), unquoted(statement.argument), origin);

        std::string chain;
        for (const std::filesystem::path &open : open_files)
          if (std::error_code ignored;
              !chain.empty() || std::filesystem::equivalent(open, file, ignored))
            chain += open.string() + " -> ";
        if (!chain.empty())
          throw InputError(origin, "the includes form a cycle: " + chain + file.string());
        if (open_files.size() > limits::include_depth)
          throw InputError(origin, "includes nest deeper than the limit of " +
                                     std::to_string(limits::include_depth));
        if (++n_includes > limits::includes)
          throw InputError(origin,
                           "there is a limit of " + std::to_string(limits::includes) + " includes");
        read(read_bytes(file, origin), file, section);
      }

      std::map<const Entry *, std::string> last_values;
      std::vector<std::filesystem::path> open_files;
      std::size_t n_bytes = 0;
      std::size_t n_includes = 0;
    };
  } // namespace

  Section
  parse_parameter_file(dealii::ParameterHandler &prm,
                       const std::string &bytes,
                       const std::filesystem::path &file,
                       const std::vector<std::string> &overrides)
  {
    Section top_level(prm, file.string());
    FileReader reader;
    reader.read(bytes, file, top_level);
    for (const std::string &text : overrides)
      reader.apply_override(text, top_level);
    reader.store_values(top_level);
    return top_level;
  }
} // namespace hereditas::input
