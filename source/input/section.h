#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "declarations.h"

namespace hereditas::input
{
  /** The text of one entry, and where it comes from. */
  struct Entry
  {
    const EntryDeclaration *declaration;

    /** "Equation/Delay 1/Lag" */
    std::string path;
    std::string text;

    /** "case.prm:12", "--set", or "case.prm" for an entry at its default. */
    std::string location;

    /** What a relative path in the text starts from. */
    std::filesystem::path directory = {};

    /** The value in a form that no spelling changes. It is filled in when the text is parsed. */
    std::string canonical_text = {};

    std::string
    origin() const;

    /** Whether the text is @p word, in any letter case. */
    bool
    is(const std::string &word) const;

    bool
    is_default() const;

    /** Throws InputError with the origin. */
    [[noreturn]] void
    fail(const std::string &cause) const;
  };

  /**
   * The top level of a parameter file or one of its subsections. It holds every declared entry and
   * every subsection without a number from the start. References to either stay valid.
   */
  class Section
  {
  public:
    /** The top level of @p file, at its defaults. */
    explicit Section(const std::string &file);

    const SectionDeclaration &
    declaration() const;

    /** "Equation/Delay 1"; empty for the top level. */
    const std::string &
    path() const;

    /** "Delay 1" */
    std::string
    title() const;

    unsigned int
    number() const;

    /** "case.prm:12: Equation/Delay 1" */
    std::string
    origin() const;

    /** The entry that is declared with exactly this @p name. */
    Entry &
    operator[](const std::string &name);

    /** In the order of their declarations. */
    const std::vector<Entry> &
    entries() const;

    /** The subsections that are declared with this @p title, such as "Delay N", by number. */
    std::vector<Section *>
    subsections(const std::string &title);

    Section &
    subsection(const std::string &title);

    /** In the order of their declarations, then by number. */
    std::vector<const Section *>
    subsections() const;

    /** The subsection that a user means by @p title at @p location. Throws InputError. */
    Section &
    open(const std::string &title, const std::string &location);

    /** The entry that a user means by @p name at @p location. Throws InputError. */
    Entry &
    find(const std::string &name, const std::string &location);

  private:
    Section(const SectionDeclaration &declaration,
            std::string path,
            unsigned int number,
            const std::string &location);

    std::string
    path_of(const std::string &name) const;

    Section &
    add(const SectionDeclaration &child, unsigned int number, const std::string &location);

    const SectionDeclaration *declared;
    std::string full_path;
    unsigned int own_number;
    std::string opened_at;
    std::vector<Entry> own_entries;

    /** The keys point into one table, so that they sort in its order. */
    std::map<std::pair<const SectionDeclaration *, unsigned int>, std::unique_ptr<Section>>
      children;
  };
} // namespace hereditas::input
