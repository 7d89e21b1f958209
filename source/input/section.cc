#include "section.h"

#include <hereditas/base/error.h>
#include <hereditas/input/words.h>

#include <algorithm>
#include <cassert>
#include <charconv>

#include "foreign_names.h"
#include "input_limits.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    std::string
    place_of(const SectionDeclaration &section)
    {
      return section.path.empty() ? "at the top level, outside every subsection" :
                                    "in subsection " + section.path;
    }

    /** The conditions of a field are declared as those of the top level, which speak for both. */
    bool
    repeats_top_level(const SectionDeclaration &section)
    {
      return starts_with(section.path, "Field NAME/");
    }

    /** Where entries of this @p name are declared. */
    std::vector<std::string>
    places_of_entry(const std::string &name)
    {
      std::vector<std::string> places;
      for (const SectionDeclaration &section : declarations())
        for (const EntryDeclaration &entry : section.entries)
          if (folded(entry.name) == folded(name) && !repeats_top_level(section))
            places.push_back(place_of(section));
      return places;
    }

    /** The declaration with this title, wherever it belongs, or nullptr. */
    const SectionDeclaration *
    section_titled(const std::string &title)
    {
      for (const SectionDeclaration &section : declarations())
        if (!section.path.empty() && !repeats_top_level(section) &&
            folded(section.title()) == folded(title))
          return &section;
      return nullptr;
    }

    const SectionDeclaration &
    parent_of(const SectionDeclaration &child)
    {
      return *std::find_if(declarations().begin(), declarations().end(),
                           [&](const auto &parent) { return child.is_child_of(parent); });
    }

    /** "Delay 12" has the pattern "Delay N" and the digits "12"; "Field u" has "Field NAME" and the
     * name "u". */
    struct Title
    {
      explicit Title(const std::string &written)
      {
        if (const std::string kind = written.substr(0, written.find(' ')); folded(kind) == "field")
          {
            pattern = "Field NAME";
            name = trimmed(written.substr(kind.size()));
            return;
          }
        const auto start = std::find_if_not(written.rbegin(), written.rend(), is_digit).base();
        digits.assign(start, written.end());
        pattern = trimmed(std::string(written.begin(), start)) + (digits.empty() ? "" : " N");
      }

      /** Nothing if there is none, or if it is past the limit. */
      std::optional<unsigned int>
      number() const
      {
        unsigned int value = 0;
        const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (parsed.ec != std::errc() || value > limits::section_number)
          return std::nullopt;
        return value;
      }

      std::string pattern, digits, name;
    };

    std::string
    numbered_title(const SectionDeclaration &section, const unsigned int number)
    {
      return replaced(section.title(), " N", " " + std::to_string(number));
    }

    /** Stands for every extra subsection. No declaration is its child. */
    const SectionDeclaration &
    extra_section()
    {
      static const SectionDeclaration section{"(extra)", "", {}};
      return section;
    }

    DeclaredNames
    names_within(const DeclaredNames &known, const std::string &title)
    {
      for (const DeclaredNames &subsection : known.subsections)
        if (subsection.title == title)
          return subsection;
      return {title, {}, {}};
    }
  } // namespace

  std::string
  Entry::text() const
  {
    return handler.get(declaration->name);
  }

  void
  Entry::store(const std::string &value) const
  {
    const std::string &name = declaration->name;
    const std::optional<std::string> complaint =
      handler.try_to_set(name, declaration->choices.empty() ? value : choice_for(value).word);
    // The pattern of an extra entry may want lower case, or a plain minus sign.
    if (complaint && handler.try_to_set(name, folded(value)))
      fail(*complaint);
  }

  const Choice &
  Entry::choice_for(const std::string &word) const
  {
    assert(!declaration->choices.empty() && "the entry has choices");
    const std::string wanted = replaced(replaced(folded(word), " ", "-"), "_", "-");
    for (const Choice &choice : declaration->choices)
      if (choice.word == wanted)
        return choice;
    fail(in_quotes(word) + " is not one of the choices" + suggestion(wanted, declaration->words()));
  }

  std::string
  Entry::origin() const
  {
    return location + ": " + path;
  }

  bool
  Entry::is(const std::string &word) const
  {
    return folded(text()) == word;
  }

  bool
  Entry::is_default() const
  {
    return is(declaration->default_value);
  }

  void
  Entry::fail(const std::string &cause) const
  {
    throw InputError(origin(), cause);
  }

  Section::Section(dealii::ParameterHandler &prm, const std::string &file)
    : Section(declarations().front(), HandlerSection(prm), "", "", file)
  {
    populate(declared_names(prm));
  }

  Section::Section(const SectionDeclaration &declaration,
                   HandlerSection handler,
                   std::string title,
                   std::string path,
                   std::string location)
    : declared(&declaration)
    , handler(std::move(handler))
    , own_title(std::move(title))
    , full_path(std::move(path))
    , opened_at(std::move(location))
  {
  }

  void
  Section::populate(const DeclaredNames &known)
  {
    std::vector<std::string> unclaimed = known.entries;
    for (const EntryDeclaration &entry : declared->entries)
      {
        if (const auto found = std::find(unclaimed.begin(), unclaimed.end(), entry.name);
            found == unclaimed.end())
          handler.declare(entry);
        else
          unclaimed.erase(found);
        own_entries.push_back({&entry, handler, path_of(entry.name), opened_at});
      }
    // What an extra entry holds is not known, so it is kept letter for letter, as a path is.
    for (const std::string &name : unclaimed)
      own_entries.push_back(
        {&extra_entries.emplace_back(EntryDeclaration{name, "", "", {}, Role::path}), handler,
         path_of(name), opened_at});

    for (const SectionDeclaration &child : declarations())
      if (child.is_child_of(*declared) && !child.is_optional())
        add(child, 0, names_within(known, child.title()), opened_at);
    for (const DeclaredNames &names : known.subsections)
      {
        const SectionDeclaration *child = child_titled(names.title);
        const unsigned int number = Title(names.title).number().value_or(0);
        if (child != nullptr && child->is_named() && is_name(Title(names.title).name) &&
            names.title == "Field " + Title(names.title).name)
          add(*child, subsections(child->title()).size(), names, opened_at);
        else if (child == nullptr || names.title != numbered_title(*child, number))
          extra_children.push_back(make_child(extra_section(), names, opened_at));
        else if (child->is_optional())
          add(*child, number, names, opened_at);
      }
  }

  const SectionDeclaration &
  Section::declaration() const
  {
    return *declared;
  }

  const std::string &
  Section::path() const
  {
    return full_path;
  }

  const std::string &
  Section::title() const
  {
    return own_title;
  }

  unsigned int
  Section::number() const
  {
    return own_number;
  }

  std::string
  Section::name() const
  {
    assert(declared->is_named() && "the subsection has a name");
    return Title(own_title).name;
  }

  std::string
  Section::origin() const
  {
    return opened_at + ": " + full_path;
  }

  Entry &
  Section::operator[](const std::string &name)
  {
    for (Entry &entry : own_entries)
      if (entry.declaration->name == name)
        return entry;
    throw std::logic_error(path_of(name) + " is not declared");
  }

  const std::vector<Entry> &
  Section::entries() const
  {
    return own_entries;
  }

  std::vector<Section *>
  Section::subsections(const std::string &title)
  {
    std::vector<Section *> result;
    for (const auto &[key, child] : children)
      if (key.first->title() == title)
        result.push_back(child.get());
    return result;
  }

  Section &
  Section::subsection(const std::string &title)
  {
    return *subsections(title).at(0);
  }

  std::vector<const Section *>
  Section::subsections() const
  {
    std::vector<const Section *> result;
    result.reserve(children.size() + extra_children.size());
    for (const auto &child : children)
      result.push_back(child.second.get());
    for (const auto &child : extra_children)
      result.push_back(child.get());
    return result;
  }

  Section &
  Section::open(const std::string &title, const std::string &location)
  {
    const std::string written = plain_text(title);
    for (const auto &extra : extra_children)
      if (folded(extra->title()) == folded(written))
        {
          extra->opened_at = location;
          return *extra;
        }

    const SectionDeclaration *child = child_titled(written);
    if (child == nullptr)
      reject_subsection(written, location);
    if (child->is_named())
      return open_named(*child, Title(written).name, location);
    const std::optional<unsigned int> number = child->is_numbered() ? Title(written).number() : 0;
    if (!number)
      throw InputError(location, "subsection " + in_quotes(written) + " needs a number, at most " +
                                   std::to_string(limits::section_number) + ", as in '" +
                                   numbered_title(*child, 1) + "'");

    const auto known = children.find({child, *number});
    if (known == children.end())
      return add(*child, *number, {numbered_title(*child, *number), {}, {}}, location);
    if (!child->is_numbered())
      known->second->opened_at = location;
    return *known->second;
  }

  Section &
  Section::open_named(const SectionDeclaration &child,
                      const std::string &name,
                      const std::string &location)
  {
    if (name.empty())
      throw InputError(location, "subsection 'Field' needs a name, as in 'Field u'");
    if (!is_name(name) || name.size() > limits::name_length)
      throw InputError(
        location, in_quotes(name) + " cannot be the name of a field: use up to " +
                    std::to_string(limits::name_length) +
                    " of the letters a to z and A to Z, digits and '_', and start with a letter");
    const std::vector<Section *> known = subsections(child.title());
    for (Section *section : known)
      if (section->name() == name)
        return *section;
    return add(child, known.size(), {"Field " + name, {}, {}}, location);
  }

  Entry &
  Section::find(const std::string &name, const std::string &location)
  {
    const std::string wanted = folded(name);
    std::vector<std::string> names;
    for (Entry &entry : own_entries)
      {
        if (folded(entry.declaration->name) == wanted)
          return entry;
        names.push_back(entry.declaration->name);
      }

    const std::string written = plain_text(name);
    const std::string origin = location + ": " + path_of(shortened(written));
    if (const std::optional<std::string> advice = advice_in_field(name);
        advice && declared->is_named())
      throw InputError(origin, "a Field has no such entry; " + *advice);
    if (const std::vector<std::string> places = places_of_entry(name); !places.empty())
      throw InputError(origin, "this entry belongs " + alternatives(places));
    const std::optional<std::string> advice = advice_on_entry(name);
    throw InputError(origin,
                     "unknown entry" + (advice ? "; " + *advice : suggestion(written, names)));
  }

  const SectionDeclaration *
  Section::child_titled(const std::string &title) const
  {
    const std::string pattern = Title(title).pattern;
    // The second form finds a numbered subsection whose number was left out.
    for (const std::string &wanted : {folded(pattern), folded(pattern + " N")})
      for (const SectionDeclaration &child : declarations())
        if (child.is_child_of(*declared) && folded(child.title()) == wanted)
          return &child;
    return nullptr;
  }

  void
  Section::reject_subsection(const std::string &title, const std::string &location) const
  {
    const std::string pattern = Title(title).pattern, subject = "subsection " + in_quotes(title);
    if (const std::optional<std::string> advice = advice_in_field(pattern);
        advice && declared->is_named())
      throw InputError(location, "a Field has no " + subject + "; " + *advice);
    for (const std::string &wanted : {pattern, pattern + " N"})
      if (const SectionDeclaration *elsewhere = section_titled(wanted))
        throw InputError(
          location, subject + " belongs " + place_of(parent_of(*elsewhere)) +
                      (full_path.empty() ? "" : "; is the 'end' of " + full_path + " missing?"));
    if (const std::optional<std::string> advice = advice_on_subsection(title))
      throw InputError(location, "unknown " + subject + "; " + *advice);

    std::vector<std::string> titles;
    for (const SectionDeclaration &child : declarations())
      if (child.is_child_of(*declared))
        titles.push_back(child.title());
    for (const auto &extra : extra_children)
      titles.push_back(extra->title());
    throw InputError(location, "unknown " + subject + suggestion(pattern, titles));
  }

  std::unique_ptr<Section>
  Section::make_child(const SectionDeclaration &child,
                      const DeclaredNames &known,
                      const std::string &location) const
  {
    auto result = std::make_unique<Section>(
      Section(child, handler.subsection(known.title), known.title, path_of(known.title), location));
    result->populate(known);
    return result;
  }

  std::string
  Section::path_of(const std::string &name) const
  {
    return full_path.empty() ? name : full_path + "/" + name;
  }

  Section &
  Section::add(const SectionDeclaration &child,
               const unsigned int number,
               const DeclaredNames &known,
               const std::string &location)
  {
    assert(child.is_child_of(*declared) && children.count({&child, number}) == 0 &&
           "the subsection is new and belongs here");
    const std::string path = path_of(known.title);
    const std::size_t limit = child.is_named() ? limits::fields : limits::numbered_sections;
    if (subsections(child.title()).size() == limit)
      throw InputError(location + ": " + path,
                       "there is a limit of " + std::to_string(limit) +
                         (child.is_named() ? " fields" : " subsections of this kind"));
    auto &added = children[{&child, number}];
    added = make_child(child, known, location);
    added->own_number = number;
    return *added;
  }
} // namespace hereditas::input
