#include "handler.h"

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/utilities.h>

#include <cassert>
#include <sstream>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    using dealii::ParameterHandler;

    /** Stays in a subsection for as long as it lives. */
    class SubsectionVisit
    {
    public:
      SubsectionVisit(ParameterHandler &prm, const std::vector<std::string> &path)
        : prm(prm)
        , depth(path.size())
      {
        for (const std::string &title : path)
          prm.enter_subsection(title);
      }

      SubsectionVisit(const SubsectionVisit &) = delete;

      SubsectionVisit &
      operator=(const SubsectionVisit &) = delete;

      ~SubsectionVisit()
      {
        for (std::size_t level = 0; level < depth; ++level)
          prm.leave_subsection();
      }

    private:
      ParameterHandler &prm;
      std::size_t depth;
    };

    /** Any number may be a formula in the user's constants, which no pattern can check. */
    std::unique_ptr<dealii::Patterns::PatternBase>
    pattern_of(const EntryDeclaration &entry)
    {
      if (!entry.choices.empty())
        return std::make_unique<dealii::Patterns::Selection>(joined(entry.words(), "|"));
      if (entry.role == Role::path)
        return std::make_unique<dealii::Patterns::FileName>();
      return std::make_unique<dealii::Patterns::Anything>();
    }

    /** Backquotes are for the manual. */
    std::string
    without_markup(const std::string &help)
    {
      return replaced(help, "`", "");
    }
  } // namespace

  std::shared_ptr<ParameterHandler>
  make_handler()
  {
    return std::make_shared<ParameterHandler>();
  }

  HandlerSection::HandlerSection(ParameterHandler &prm)
    : prm(&prm)
  {
  }

  HandlerSection
  HandlerSection::subsection(const std::string &title) const
  {
    assert(!title.empty() && "a subsection has a title");
    HandlerSection result = *this;
    result.path.push_back(title);
    return result;
  }

  void
  HandlerSection::declare(const EntryDeclaration &entry) const
  {
    const SubsectionVisit visit(*prm, path);
    prm->declare_entry(entry.name, entry.default_value, *pattern_of(entry),
                       without_markup(entry.help) +
                         (entry.choices.empty() ? "" : " Choices: " + joined(entry.words(), ", ")));
  }

  std::string
  HandlerSection::get(const std::string &name) const
  {
    return prm->get(path, name);
  }

  std::optional<std::string>
  HandlerSection::try_to_set(const std::string &name, const std::string &value) const
  {
    const SubsectionVisit visit(*prm, path);
    try
      {
        prm->set(name, value);
        return std::nullopt;
      }
    catch (const dealii::ExceptionBase &error)
      {
        std::ostringstream complaint;
        error.print_info(complaint);
        return plain_text(complaint.str());
      }
  }

  DeclaredNames
  declared_names(const ParameterHandler &prm)
  {
    // A ParameterHandler tells what it holds only by printing it.
    DeclaredNames top_level;
    std::vector<DeclaredNames *> open{&top_level};
    const std::string set = "set ", subsection = "subsection ";
    for (const std::string &indented : printed_lines(prm, false))
      if (const std::string line = trimmed(indented); starts_with(line, set))
        open.back()->entries.push_back(trimmed(line.substr(0, line.find('=')).substr(set.size())));
      else if (starts_with(line, subsection))
        open.push_back(&open.back()->subsections.emplace_back(
          DeclaredNames{line.substr(subsection.size()), {}, {}}));
      else if (line == "end" && open.size() > 1)
        open.pop_back();
    return top_level;
  }

  std::vector<std::string>
  printed_lines(const ParameterHandler &prm, const bool with_documentation)
  {
    std::stringstream text;
    prm.print_parameters(text,
                         (with_documentation ? ParameterHandler::PRM : ParameterHandler::ShortPRM) |
                           ParameterHandler::KeepDeclarationOrder);
    std::vector<std::string> lines;
    for (std::string line; std::getline(text, line);)
      lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
    return lines;
  }

  std::vector<std::string>
  comment_lines(const std::string &help)
  {
    constexpr unsigned int width_of_deal_ii = 76;
    std::vector<std::string> lines =
      dealii::Utilities::break_text_into_lines(without_markup(help), width_of_deal_ii);
    for (std::string &line : lines)
      line.insert(0, "# ");
    return lines;
  }
} // namespace hereditas::input
