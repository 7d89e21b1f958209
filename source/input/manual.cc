#include <hereditas/base/format.h>
#include <hereditas/input/describe.h>

#include "input_limits.h"
#include "parameter_text.h"
#include "text.h"

namespace hereditas
{
  namespace
  {
    using namespace input;

    constexpr const char *introduction = R"(# Parameters

This page is generated from the table in `source/input/declarations.cc`. After a change there, run
the tests with `HEREDITAS_UPDATE_MANUAL=1` set to write it again.

`hereditas --template` prints a file with every entry. `hereditas case.prm --validate` checks a file
and prints the problem as understood.

## Syntax

    set Dimension = 2              # a comment
    include common.prm             # relative to this file

    subsection Equation
      set Source = sin(pi*x) * \
                   exp(-t)         # a backslash continues a line
      subsection Delay 1
        set Lag = 1/4              # every number may be a constant formula
      end
    end

- A subsection may be opened again, but one file may set an entry only once. Between files the later
  `set` wins. `--set "Equation/Delay 1/Lag = 2"` on the command line wins over all files; a path
  given there is relative to the working directory.
- Letter case and repeated spaces do not matter in keywords, subsections, entries and choices. The
  name of a field keeps its case, as in `--set "Field V/History = 1"`.
- Files may be UTF-8, UTF-16 or Windows-1252 (Latin-1), with any line ends. No-break spaces and
  typographic minus and multiplication signs count as the plain ones.
- Decimals take a point. Commas separate numbers; semicolons separate points and the formulas of
  different directions.
- A path that holds `#` or ends in a backslash needs quotes. Inside them, `""` stands for `"`.

## Formulas

| Kind | Names |
|---|---|
| Operators | `+ - * / %`, `^` or `**`, `< <= > >= == !=`, `&&`, `\|\|`, `c ? a : b`, `if(c, a, b)` |
| Constants | `pi`, `e`, and those of the entry `Constants` |
| Variables | `x`, `y`, `z`, `t`; `material`, the physical tag of a cell in a mesh file and 0 on a box |
| Trigonometric | `sin cos tan csc sec cot asin acos atan`, `atan2(y, x)` |
| Hyperbolic | `sinh cosh tanh sech asinh acosh atanh` |
| Powers | `exp sqrt log2 log10`, the natural `log` or `ln`, `pow(a, b)` |
| Piecewise | `abs sign floor ceil heaviside`, `mod(a, b)`; `int` and `rint` round to the nearest whole number |
| Of any number of arguments | `min max sum avg` |
| Special | `gamma erf erfc`, `besselj(n, x)`, `mittag_leffler(alpha, z)`, `mittag_leffler(alpha, beta, z)` |

The `Equation` of a field may also use the fields and the operators of [Equations](equations.md).
A field may have any name that the file does not need for something else. So `gamma`, `e` and `y` will
do, unless the file calls the gamma function, uses `e` in its data, or has a second dimension.
)";

    std::string
    code(const std::string &text)
    {
      return text.empty() ? "" : "`" + text + "`";
    }

    std::string
    table_row(const std::vector<std::string> &cells)
    {
      return "| " + joined(cells, " | ") + " |\n";
    }

    std::string
    section_text(const SectionDeclaration &section)
    {
      std::string text = "\n## " + (section.path.empty() ? "Top level" : section.path) + "\n\n" +
                         section.help + "\n\n| Entry | Default | Meaning |\n|---|---|---|\n";
      for (const EntryDeclaration &entry : section.entries)
        {
          const std::string choices =
            entry.choices.empty() ? "" : " Choices: " + code(joined(entry.words(), "`, `")) + ".";
          text += table_row({code(entry.name), code(entry.default_value), entry.help + choices});
        }
      return text;
    }

    std::string
    limits_text()
    {
      const auto row = [](const std::string &what, const std::size_t limit) {
        return table_row({what, std::to_string(limit)});
      };
      return "\n## Limits\n\nInput past a limit is refused before anything is solved.\n\n"
             "| What | Limit |\n|---|---|\n" +
             row("Megabytes in a file and all that it includes", limits::file_megabytes) +
             row("Depth of includes", limits::include_depth) + row("Includes", limits::includes) +
             row("Delay terms, memory terms and boundary parts, each", limits::numbered_sections) +
             row("The number N of a subsection", limits::section_number) +
             row("Characters in a formula", Expression::max_length) +
             row("Depth of a formula", Expression::max_depth) + row("Fields", limits::fields) +
             row("Characters in the name of a field", limits::name_length) +
             row("Constants", limits::constants) + row("Probes", limits::probes) +
             row("Output times", limits::frames) +
             row("End time divided by a fixed or maximum step", limits::steps) +
             row("Unknowns", limits::unknowns) +
             table_row({"Smallest relative tolerance, other than 0",
                        exact_text(limits::relative_tolerance)}) +
             table_row({"Estimated memory of the finest mesh",
                        "What the machine, the job and `ulimit` leave; see running.md"});
    }
  } // namespace

  std::string
  parameter_template()
  {
    const auto prm = make_handler();
    Section top_level(*prm, "");
    Section &field = top_level.open("Field u", "");
    field["Equation"].store("dt(u) = laplace(u)");
    field.open("Boundary", "");
    field.open("Boundary 1", "");
    top_level.open("Boundary 1", "");
    for (const char *term : {"Delay 1", "Memory 1"})
      top_level.subsection("Equation").open(term, "");
    return "# A parameter file for Hereditas, with every entry at its default. "
           "Every number may be a\n"
           "# constant formula, such as 1/32 or pi. "
           "Uncomment a subsection to use it.\n\n" +
           parameter_text(top_level, Style::tutorial);
  }

  std::string
  parameter_manual()
  {
    std::string text = introduction;
    for (const SectionDeclaration &section : declarations())
      text += section_text(section);
    return text + limits_text();
  }
} // namespace hereditas
