#pragma once

#include <hereditas/input/parameters.h>

#include <memory>

#include "declarations.h"

/* All use of deal.II's ParameterHandler, so that only one file has to compile its headers. */
namespace hereditas::input
{
  std::shared_ptr<dealii::ParameterHandler>
  make_handler();

  /** The top level or one subsection of a ParameterHandler, which must outlive this. */
  class HandlerSection
  {
  public:
    /** The top level. */
    explicit HandlerSection(dealii::ParameterHandler &prm);

    HandlerSection
    subsection(const std::string &title) const;

    void
    declare(const EntryDeclaration &entry) const;

    std::string
    get(const std::string &name) const;

    /** Returns the complaint of the entry's pattern or action, if it refuses @p value. */
    std::optional<std::string>
    try_to_set(const std::string &name, const std::string &value) const;

  private:
    dealii::ParameterHandler *prm;
    std::vector<std::string> path;
  };

  /** The names that are declared in one subsection. */
  struct DeclaredNames
  {
    std::string title;
    std::vector<std::string> entries;
    std::vector<DeclaredNames> subsections;
  };

  DeclaredNames
  declared_names(const dealii::ParameterHandler &prm);

  /** The parameter file that @p prm prints, in the order of the declarations. */
  std::vector<std::string>
  printed_lines(const dealii::ParameterHandler &prm, bool with_documentation);

  /** A help text as lines of comment, like those that a ParameterHandler prints. */
  std::vector<std::string>
  comment_lines(const std::string &help);
} // namespace hereditas::input
