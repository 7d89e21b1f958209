#pragma once

#include <filesystem>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "handler.h"

namespace hereditas::input
{
  /** One entry of a ParameterHandler, and what that does not keep: where the value comes from. */
  struct Entry
  {
    const EntryDeclaration *declaration;

    HandlerSection handler;

    /** "Equation/Delay 1/Lag" */
    std::string path;

    /** "case.prm:12", "--set", or "case.prm" for an entry at its default. */
    std::string location;

    /** What a relative path in the text starts from. */
    std::filesystem::path directory = {};

    /** The value in a form that no spelling changes. It is filled in when the text is parsed. */
    std::string canonical_text = {};

    std::string
    text() const;

    /** Hands @p value to the ParameterHandler, in a spelling that it takes. Throws InputError. */
    void
    store(const std::string &value) const;

    /** The choice that a user means by @p word. Throws InputError. */
    const Choice &
    choice_for(const std::string &word) const;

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
   * The reader's index to the top level of a ParameterHandler or to one of its subsections. It has
   * every entry and every subsection that is not optional from the start. References to either stay
   * valid. "Extra" entries and subsections are those that only the handler's owner has declared.
   */
  class Section
  {
  public:
    /** The top level of @p prm, for reading @p file. Declares what @p prm lacks. */
    Section(dealii::ParameterHandler &prm, const std::string &file);

    const SectionDeclaration &
    declaration() const;

    /** "Equation/Delay 1"; empty for the top level. */
    const std::string &
    path() const;

    /** "Delay 1" */
    const std::string &
    title() const;

    unsigned int
    number() const;

    /** The "u" of "Field u". */
    std::string
    name() const;

    /** "case.prm:12: Equation/Delay 1" */
    std::string
    origin() const;

    /** The entry that is declared with exactly this @p name. */
    Entry &
    operator[](const std::string &name);

    /** In the order of their declarations. */
    const std::vector<Entry> &
    entries() const;

    /** The subsections that are declared with this @p title, such as "Delay N", by number. Named
     * ones are in the order in which they were first opened. */
    std::vector<Section *>
    subsections(const std::string &title);

    Section &
    subsection(const std::string &title);

    /** In the order of their declarations, then by number. */
    std::vector<const Section *>
    subsections() const;

    /**
     * The subsection that a user means by @p title at @p location. An optional one is declared when
     * it is first opened. Throws InputError.
     */
    Section &
    open(const std::string &title, const std::string &location);

    /** The entry that a user means by @p name at @p location. Throws InputError. */
    Entry &
    find(const std::string &name, const std::string &location);

  private:
    Section(const SectionDeclaration &declaration,
            HandlerSection handler,
            std::string title,
            std::string path,
            std::string location);

    /** Makes the entries and subsections, and declares those that are not @p known. */
    void
    populate(const DeclaredNames &known);

    /** The declaration of the subsection that @p title means here, or nullptr. */
    const SectionDeclaration *
    child_titled(const std::string &title) const;

    Section &
    open_named(const SectionDeclaration &child,
               const std::string &name,
               const std::string &location);

    [[noreturn]] void
    reject_subsection(const std::string &title, const std::string &location) const;

    std::unique_ptr<Section>
    make_child(const SectionDeclaration &child,
               const DeclaredNames &known,
               const std::string &location) const;

    std::string
    path_of(const std::string &name) const;

    Section &
    add(const SectionDeclaration &child,
        unsigned int number,
        const DeclaredNames &known,
        const std::string &location);

    const SectionDeclaration *declared;
    HandlerSection handler;
    std::string own_title;
    std::string full_path;
    unsigned int own_number = 0;
    std::string opened_at;
    std::vector<Entry> own_entries;

    /** The keys point into one table, so that they sort in its order. */
    std::map<std::pair<const SectionDeclaration *, unsigned int>, std::unique_ptr<Section>>
      children;

    std::list<EntryDeclaration> extra_entries;
    std::vector<std::unique_ptr<Section>> extra_children;
  };
} // namespace hereditas::input
