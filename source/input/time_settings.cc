#include <hereditas/base/format.h>

#include "input_limits.h"
#include "settings.h"

namespace hereditas::input
{
  namespace
  {
    double
    read_absolute_tolerance(Entry &entry, const ValueParser &parser)
    {
      if (!entry.is_default())
        return parser.number(entry, Sign::not_negative);
      // Checkpoints of release 1.0 are signed with its default. Later ones tell the two apart by
      // the state of the integrator.
      entry.canonical_text = exact_text(1e-9);
      return automatic_tolerance;
    }

    void
    read_tolerances(Section &section, const ValueParser &parser, TimeSettings &time)
    {
      Entry &relative = section["Relative tolerance"];
      time.relative_tolerance = parser.number(relative, Sign::not_negative);
      time.absolute_tolerance = read_absolute_tolerance(section["Absolute tolerance"], parser);
      if (time.relative_tolerance >= 1.)
        relative.fail("must be below 1, but is " + exact_text(time.relative_tolerance));
      if (time.relative_tolerance == 0. && time.absolute_tolerance == 0.)
        relative.fail("the relative and the absolute tolerance cannot both be 0");
      if (time.relative_tolerance > 0. && time.relative_tolerance < limits::relative_tolerance)
        relative.fail("double precision cannot meet a tolerance below " +
                      exact_text(limits::relative_tolerance));
    }

    std::optional<unsigned int>
    read_order(Entry &entry, const ValueParser &parser, const Scheme scheme)
    {
      const std::optional<unsigned int> order = parser.optional_integer(entry, 1, 5);
      if (scheme == Scheme::bdf)
        return order;
      if (order && *order != (scheme == Scheme::crank_nicolson ? 2 : 1))
        entry.fail("only bdf has a choice of order; leave it at auto for " + name(scheme));
      return std::nullopt;
    }
  } // namespace

  TimeSettings
  read_time(Section &section, const ValueParser &parser)
  {
    TimeSettings time;
    time.end_time = parser.number(section["End time"], Sign::positive);
    time.scheme = choice<Scheme>(section["Scheme"]);
    time.order = read_order(section["Order"], parser, time.scheme);
    read_tolerances(section, parser, time);

    time.step = parser.optional_positive_number(section["Step"]);
    time.maximum_step = parser.optional_positive_number(section["Maximum step"]);
    if (time.step && time.maximum_step && *time.step > *time.maximum_step)
      section["Step"].fail("the fixed step is longer than the Maximum step");
    time.resolved_from = parser.optional_positive_number(section["Resolved from"]);

    time.start = choice<Start>(section["Start"]);
    if (time.start == Start::history && !time.order)
      section["Start"].fail("'history' needs Scheme = bdf with a fixed Order");

    time.source_rule = choice<SourceRule>(section["Source rule"]);
    if (time.source_rule != SourceRule::mean && time.scheme != Scheme::crank_nicolson)
      section["Source rule"].fail("only crank-nicolson has a choice of source rule, not " +
                                  name(time.scheme));

    time.track_breakpoints = choice<bool>(section["Track breakpoints"]);
    return time;
  }
} // namespace hereditas::input
