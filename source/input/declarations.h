#pragma once

#include <hereditas/input/problem.h>

#include <string>
#include <utility>
#include <vector>

namespace hereditas::input
{
  /** A word that an entry accepts, and the enumerator or bool that it stands for. */
  struct Choice
  {
    template <typename Value>
    Choice(std::string word, const Value value)
      : word(std::move(word))
      , value(static_cast<int>(value))
    {
    }

    std::string word;
    int value;
  };

  enum class Role
  {
    /** Decides the solution or the rows of the output files, and so is part of the signature. */
    result,

    /** Changes neither, or does so only through other entries. */
    auxiliary,

    /** Auxiliary, and kept letter for letter. */
    path
  };

  struct EntryDeclaration
  {
    std::string name;
    std::string default_value;
    std::string help;
    std::vector<Choice> choices = {};
    Role role = Role::result;

    std::vector<std::string>
    words() const;
  };

  struct SectionDeclaration
  {
    /** "Equation/Delay N", where " N" marks a numbered subsection and " NAME" a named one. Empty
     * for the top level. */
    std::string path;
    std::string help;
    std::vector<EntryDeclaration> entries;

    bool
    is_numbered() const;

    bool
    is_named() const;

    /** Whether it exists only where a file opens it. */
    bool
    is_optional() const;

    /** "Delay N" */
    std::string
    title() const;

    bool
    is_child_of(const SectionDeclaration &parent) const;
  };

  /**
   * Every subsection and entry, the top level first. The reader, the template, the manual and the
   * record of used parameters all follow this table.
   */
  const std::vector<SectionDeclaration> &
  declarations();

  /** The word that stands for @p value in an entry with choices. */
  const std::string &
  choice_word(const std::string &section, const std::string &entry, int value);

  struct DegreeRange
  {
    unsigned int lowest;
    unsigned int highest;
  };

  DegreeRange
  degree_range(Family family);
} // namespace hereditas::input
