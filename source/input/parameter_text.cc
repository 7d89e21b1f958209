#include "parameter_text.h"

#include <algorithm>
#include <cassert>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    /** Where there are fields, the shorthand is at its defaults and would only mislead. */
    bool
    is_unused_shorthand(const Section &subsection, const Section &parent)
    {
      const std::vector<const Section *> siblings = parent.subsections();
      return subsection.path() == "Equation" &&
             std::any_of(siblings.begin(), siblings.end(),
                         [](const Section *sibling) { return sibling->declaration().is_named(); });
    }

    /**
     * A handler prints numbered subsections in the order in which they were met, and paths without
     * quotes. So it is a sorted and quoted copy that prints. Lists its subsections in @p order.
     */
    void
    copy_for_printing(const Section &section,
                      const HandlerSection &copy,
                      const Style style,
                      std::vector<const Section *> &order)
    {
      for (const Entry &entry : section.entries())
        {
          EntryDeclaration declaration = *entry.declaration;
          declaration.default_value =
            declaration.role == Role::path ? protected_path(entry.text()) : entry.text();
          copy.declare(declaration);
        }
      for (const Section *subsection : section.subsections())
        {
          if (style == Style::values && is_unused_shorthand(*subsection, section))
            continue;
          order.push_back(subsection);
          copy_for_printing(*subsection, copy.subsection(subsection->title()), style, order);
        }
    }

    /** Adds what a ParameterHandler does not know: the help of subsections, and examples. */
    class Annotator
    {
    public:
      Annotator(std::vector<const Section *> order, const Style style)
        : order(std::move(order))
        , style(style)
      {
      }

      void
      add(const std::string &line)
      {
        const std::string content = trimmed(line);
        const std::string indent = line.substr(0, line.size() - content.size());
        if (starts_with(content, "subsection "))
          open(order.at(n_opened++)->declaration(), indent);
        if (content.empty())
          return add_gap();
        add_line(line);
        if (content == "end" && example_indent == indent)
          example_indent.reset();
      }

      /** Ends in one line break. */
      std::string
      result() const
      {
        return trimmed(text) + "\n";
      }

    private:
      void
      add_line(const std::string &line)
      {
        text +=
          example_indent ? *example_indent + "# " + line.substr(example_indent->size()) : line;
        text += '\n';
      }

      void
      add_gap()
      {
        if (text.size() > 1 && text[text.size() - 2] != '\n')
          text += '\n';
      }

      void
      open(const SectionDeclaration &section, const std::string &indent)
      {
        add_gap();
        if (style != Style::tutorial)
          return;
        for (const std::string &comment : comment_lines(section.help))
          add_line(indent + comment);
        if (section.is_optional() && !example_indent)
          example_indent = indent;
      }

      std::vector<const Section *> order;
      Style style;
      std::size_t n_opened = 0;

      /** Of the subsection that is being commented out. */
      std::optional<std::string> example_indent;

      std::string text;
    };
  } // namespace

  std::string
  parameter_text(const Section &top_level, const Style style)
  {
    assert(top_level.path().empty() && "a file starts at the top level");
    const auto copy = make_handler();
    std::vector<const Section *> order;
    copy_for_printing(top_level, HandlerSection(*copy), style, order);

    Annotator annotator(std::move(order), style);
    for (const std::string &line : printed_lines(*copy, style == Style::tutorial))
      annotator.add(line);
    return annotator.result();
  }
} // namespace hereditas::input
