#include "parameter_writer.h"

#include <algorithm>
#include <sstream>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    using Lines = std::vector<std::string>;

    void
    append(Lines &lines, const Lines &more, const std::string &prefix = "")
    {
      for (const std::string &line : more)
        lines.push_back(line.empty() ? trimmed(prefix) : prefix + line);
    }

    /** Wraps a help text, without the backquotes that it has for the manual. */
    Lines
    comment(const std::string &help)
    {
      constexpr std::size_t width = 90;
      Lines lines{"#"};
      std::istringstream words(replaced(help, "`", ""));
      for (std::string word; words >> word; lines.back() += " " + word)
        if (lines.back().size() + word.size() >= width)
          lines.emplace_back("#");
      return lines;
    }

    Lines
    entry_lines(const Section &section, const Style style)
    {
      std::size_t name_width = 0;
      if (style == Style::values)
        for (const Entry &entry : section.entries())
          name_width = std::max(name_width, entry.declaration->name.size());

      Lines lines;
      for (const Entry &entry : section.entries())
        {
          const EntryDeclaration &declaration = *entry.declaration;
          if (style == Style::tutorial)
            {
              if (!lines.empty())
                lines.emplace_back();
              append(lines, comment(declaration.help));
              if (!declaration.choices.empty())
                append(lines, comment("Choices: " + joined(declaration.words(), ", ")));
            }
          std::string name = declaration.name;
          name.resize(std::max(name_width, name.size()), ' ');
          lines.push_back(
            trimmed("set " + name + " = " +
                    (declaration.role == Role::path ? protected_path(entry.text) : entry.text)));
        }
      return lines;
    }

    Lines
    section_lines(const Section &section, const Style style)
    {
      Lines lines = entry_lines(section, style);
      for (const Section *subsection : section.subsections())
        {
          Lines block{"subsection " + subsection->title()};
          append(block, section_lines(*subsection, style), "  ");
          block.emplace_back("end");

          lines.emplace_back();
          const SectionDeclaration &declaration = subsection->declaration();
          if (style == Style::tutorial)
            append(lines, comment(declaration.help));
          append(lines, block, style == Style::tutorial && declaration.is_numbered() ? "# " : "");
        }
      return lines;
    }
  } // namespace

  std::string
  write_parameters(const Section &top_level, const Style style)
  {
    return joined(section_lines(top_level, style), "\n") + "\n";
  }
} // namespace hereditas::input
