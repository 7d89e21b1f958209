#include "section.h"

#include <hereditas/base/error.h>

#include <algorithm>
#include <charconv>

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

    /** Where entries of this @p name are declared. */
    std::vector<std::string>
    places_of_entry(const std::string &name)
    {
      std::vector<std::string> places;
      for (const SectionDeclaration &section : declarations())
        for (const EntryDeclaration &entry : section.entries)
          if (folded(entry.name) == folded(name))
            places.push_back(place_of(section));
      return places;
    }

    /** The declaration with this title, wherever it belongs, or nullptr. */
    const SectionDeclaration *
    section_titled(const std::string &title)
    {
      for (const SectionDeclaration &section : declarations())
        if (!section.path.empty() && folded(section.title()) == folded(title))
          return &section;
      return nullptr;
    }

    const SectionDeclaration &
    parent_of(const SectionDeclaration &child)
    {
      return *std::find_if(declarations().begin(), declarations().end(),
                           [&](const auto &parent) { return child.is_child_of(parent); });
    }

    std::vector<std::string>
    titles_within(const SectionDeclaration &parent)
    {
      std::vector<std::string> titles;
      for (const SectionDeclaration &section : declarations())
        if (section.is_child_of(parent))
          titles.push_back(section.title());
      return titles;
    }
  } // namespace

  std::string
  Entry::origin() const
  {
    return location + ": " + path;
  }

  bool
  Entry::is(const std::string &word) const
  {
    return folded(text) == word;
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

  Section::Section(const std::string &file)
    : Section(declarations().front(), "", 0, file)
  {
  }

  Section::Section(const SectionDeclaration &declaration,
                   std::string path,
                   const unsigned int number,
                   const std::string &location)
    : declared(&declaration)
    , full_path(std::move(path))
    , own_number(number)
    , opened_at(location)
  {
    for (const EntryDeclaration &entry : declaration.entries)
      own_entries.push_back({&entry, path_of(entry.name), entry.default_value, location});
    for (const SectionDeclaration &child : declarations())
      if (child.is_child_of(declaration) && !child.is_numbered())
        add(child, 0, location);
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

  std::string
  Section::title() const
  {
    return full_path.substr(declared->path.size() - declared->title().size());
  }

  unsigned int
  Section::number() const
  {
    return own_number;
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
    result.reserve(children.size());
    for (const auto &child : children)
      result.push_back(child.second.get());
    return result;
  }

  Section &
  Section::open(const std::string &title, const std::string &location)
  {
    const std::string written = plain_text(title);
    const auto digits_start = std::find_if_not(written.rbegin(), written.rend(), is_digit).base();
    const std::string name = trimmed(std::string(written.begin(), digits_start));
    const std::string digits(digits_start, written.end());
    const std::string pattern = digits.empty() ? name : name + " N";
    const std::string subject = "subsection " + in_quotes(written);

    const SectionDeclaration *child = section_titled(pattern);
    if (child == nullptr && digits.empty())
      child = section_titled(name + " N");
    if (child == nullptr)
      throw InputError(location,
                       "unknown " + subject + suggestion(pattern, titles_within(*declared)));
    if (!child->is_child_of(*declared))
      throw InputError(location,
                       subject + " belongs " + place_of(parent_of(*child)) +
                         (full_path.empty() ? "" : "; is the 'end' of " + full_path + " missing?"));

    unsigned int number = 0;
    if (child->is_numbered())
      {
        const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
        if (parsed.ec != std::errc() || number > limits::section_number)
          throw InputError(location, subject + " needs a number, at most " +
                                       std::to_string(limits::section_number) + ", as in '" +
                                       replaced(child->title(), " N", " 1") + "'");
      }

    const auto known = children.find({child, number});
    if (known == children.end())
      return add(*child, number, location);
    if (!child->is_numbered())
      known->second->opened_at = location;
    return *known->second;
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
    if (const std::vector<std::string> places = places_of_entry(name); !places.empty())
      throw InputError(origin, "this entry belongs " + alternatives(places));
    throw InputError(origin, "unknown entry" + suggestion(written, names));
  }

  std::string
  Section::path_of(const std::string &name) const
  {
    return full_path.empty() ? name : full_path + "/" + name;
  }

  Section &
  Section::add(const SectionDeclaration &child,
               const unsigned int number,
               const std::string &location)
  {
    const std::string path = path_of(replaced(child.title(), " N", " " + std::to_string(number)));
    if (subsections(child.title()).size() == limits::numbered_sections)
      throw InputError(location + ": " + path, "there is a limit of " +
                                                 std::to_string(limits::numbered_sections) +
                                                 " subsections of this kind");
    auto &added = children[{&child, number}];
    added = std::make_unique<Section>(Section(child, path, number, location));
    return *added;
  }
} // namespace hereditas::input
