#include <hereditas/expression/bursts.h>
#include <hereditas/expression/switches.h>

#include <cmath>
#include <utility>

#include "range.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    /** The surroundings of a piece reach this many of its lengths to either side. */
    constexpr double surroundings = 4.;

    /**
     * A piece is rough if it holds this share of the range of its surroundings. The halves of a
     * burst then hold less, so a quarter of a pulse's height shows between them.
     */
    constexpr double rough_share = 0.75;

    /** A switch is known to a little less than this share of its time. */
    constexpr double switch_round_off = 2e-13;

    /** Bounds on a formula that cancels, as (t - sin(t))/t^3 does, hardly ever tighten. */
    constexpr unsigned int most_doubts = 5000;

    /** Sums, products and choices of calm parts are calm, and switches in t end the segments. */
    bool
    is_watched(const Node &node)
    {
      if (!node.depends_on(variables::t) || node.operands.empty() ||
          node.operation == Operation::select)
        return false;
      if (is_switching(node.operation))
        return !node.depends_only_on(variables::t) && !node.depends_on_solution();
      if (node.operation == Operation::divide)
        return node.operands[1]->depends_on(variables::t);
      return node.operation > Operation::divide;
    }

    bool
    is_wave(const Node &node)
    {
      return node.operation == Operation::sin || node.operation == Operation::cos;
    }

    /** Whether the values differ by no more than round-off. */
    bool
    is_flat(const Interval values)
    {
      return values.width() == 0. ||
             (std::isfinite(values.width()) && values.width() <= 1e-13 * values.magnitude());
    }

    /** Mere growth shows in full at the end of a step, however long that is. */
    bool
    only_grows(const Node &node, const Interval values, const Interval first, const Interval last)
    {
      const Operation operation = node.operation;
      return (operation == Operation::exp || operation == Operation::power ||
              operation == Operation::cosh || operation == Operation::sinh) &&
             last.magnitude() >= values.magnitude() &&
             first.magnitude() <= values.distance_from_zero();
    }
  } // namespace

  BurstSearch::BurstSearch(const Expression &formula,
                           const Region &region,
                           const Interval times,
                           const double negligible)
    : formula(formula)
    , bounds(formula)
    , region(region)
    , times(times)
    , negligible(negligible)
    , box(variables::u, whole_line)
    , searched_to(times.lower)
    , masses(bounds.parts().size(), 0.)
  {
    std::fill_n(&box[variables::normal], 3, Interval{-1., 1.});
    const Arguments probe = probing_arguments(formula);
    for (const Variable variable : formula.graph()->dependencies)
      if (variable >= variables::u)
        box.resize(variable + 1, {probe.value(variable), probe.value(variable)});

    for (std::size_t i = 0; i < bounds.parts().size(); ++i)
      if (const Node &node = *bounds.parts()[i].node; is_watched(node))
        {
          bool moves = false;
          for (unsigned int d = 0; d < 3; ++d)
            if (node.depends_on(variables::x + d) && region.sides[d].width() > 0.)
              {
                moves = true;
                if (std::count(directions.begin(), directions.end(), d) == 0)
                  directions.push_back(d);
              }
          (moves ? moving : uniform).push_back(i);
        }
    if (uniform.empty() && moving.empty())
      searched_to = times.upper;
  }

  std::optional<Burst>
  BurstSearch::next()
  {
    while (!pending.empty() || start_segment())
      {
        if (pending.back().preceded_by)
          {
            n_doubts = 0;
            return std::exchange(pending.back().preceded_by, std::nullopt);
          }
        const Piece piece = std::move(pending.back());
        pending.pop_back();
        const Verdict worst = *std::max_element(piece.verdicts.begin(), piece.verdicts.end());
        const auto [from, to] = piece.times;
        const double shortest = shortest_at(std::max(std::abs(from), std::abs(to)));
        if (worst == Verdict::calm || (worst == Verdict::doubtful && ++n_doubts > most_doubts))
          for (std::size_t i = 0; i < masses.size(); ++i)
            masses[i] += std::isfinite(piece.sizes[i]) ? piece.sizes[i] * (to - from) : 0.;
        else if (to - from > shortest)
          bisect(piece);
        // A jump that is no known switch shows just after it. At an end, this is a singularity.
        else if (worst == Verdict::rough && from > segment.lower && to < segment.upper)
          return Burst{to + 0.1 * shortest, shortest};
      }
    return std::nullopt;
  }

  bool
  BurstSearch::start_segment()
  {
    while (pending.empty() && searched_to < times.upper)
      {
        if (ends.empty())
          {
            for (const Switch &change :
                 find_switches(formula, variables::t, searched_to, times.upper))
              ends.push_back(change.position);
            if (ends.size() < max_switches)
              ends.push_back(times.upper);
          }
        const double from = std::exchange(searched_to, ends.front());
        ends.pop_front();
        const auto inset = [&](const double time) {
          return switch_round_off * std::abs(time) + 1e-33 * times.width();
        };
        segment = {from + inset(from), searched_to - inset(searched_to)};
        if (segment.lower < segment.upper)
          pending.push_back(judge(segment));
      }
    return !pending.empty();
  }

  /** Far longer than the inset of a segment, within which a singularity at its end looks calm. */
  double
  BurstSearch::shortest_at(const double time) const
  {
    return 64. * switch_round_off * time + 1e-30 * times.width();
  }

  void
  BurstSearch::evaluate(const Region &where, const Interval when, std::vector<Interval> &results)
  {
    std::copy(where.sides.begin(), where.sides.end(), &box[variables::x]);
    box[variables::t] = when;
    bounds.evaluate(box, results);
  }

  /** The parts whose changes reach the formula, given their @p values up to @p time. */
  std::vector<bool>
  BurstSearch::find_active(const std::vector<Interval> &values, const double time) const
  {
    const std::vector<Bounds::Part> &parts = bounds.parts();
    const auto is_known = [&](const std::size_t i) {
      return !parts[i].node->depends_on_solution();
    };
    // What has died away, as exp(-t) does, stays below round-off even if it lasts as long again.
    std::vector<bool> faded(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i)
      faded[i] = is_known(i) ? values[i].magnitude() * (time - times.lower) <= 1e-14 * masses[i] :
                               parts[i].node->operation == Operation::multiply &&
                                 (faded[parts[i].operands[0]] || faded[parts[i].operands[1]]);

    std::vector<bool> active(parts.size(), false);
    active.back() = true;
    for (std::size_t i = parts.size(); i-- > 0;)
      {
        const Operation operation = parts[i].node->operation;
        const std::vector<std::size_t> &operands = parts[i].operands;
        if ((is_known(i) && is_flat(values[i])) || (operation == Operation::multiply && faded[i] &&
                                                    (faded[operands[0]] || faded[operands[1]])))
          active[i] = false;
        for (std::size_t k = 0; active[i] && k < operands.size(); ++k)
          {
            bool is_masked = false;
            if (operation == Operation::select && k > 0 && is_known(operands[0]))
              is_masked = k == 1 ? values[operands[0]].magnitude() == 0. :
                                   values[operands[0]].distance_from_zero() > 0.;
            else if ((operation == Operation::add || operation == Operation::subtract) &&
                     is_known(i))
              is_masked = values[operands[k]].magnitude() <
                          negligible * values[operands[1 - k]].distance_from_zero();
            if (!is_masked)
              active[operands[k]] = true;
          }
      }
    return active;
  }

  BurstSearch::Piece
  BurstSearch::judge(const Interval when)
  {
    const double margin = surroundings * when.width();
    std::vector<Interval> values, around, first, last;
    evaluate(region, when, values);
    evaluate(
      region,
      {std::max(when.lower - margin, segment.lower), std::min(when.upper + margin, segment.upper)},
      around);
    evaluate(region, {when.lower, when.lower}, first);
    evaluate(region, {when.upper, when.upper}, last);

    Piece piece{when, std::vector(values.size(), Verdict::calm), {}, false, std::nullopt};
    piece.sizes.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      piece.sizes.push_back(std::min(first[i].magnitude(), last[i].magnitude()));
    const std::vector<bool> active = find_active(values, when.upper);
    for (const std::size_t i : uniform)
      {
        const Node &node = *bounds.parts()[i].node;
        // No run could follow a faster wave for long, and sin(1/t) has no fastest.
        const bool is_blur = is_wave(node) && when.width() < 1e-9 * times.width();
        if (!active[i] || is_blur || only_grows(node, values[i], first[i], last[i]))
          continue;
        if (values[i].width() > rough_share * around[i].width())
          piece.verdicts[i] = Verdict::rough;
        else if (values[i].width() > 4. * hull(first[i], last[i]).magnitude())
          piece.verdicts[i] = judge_by_samples(i, first[i], last[i], piece);
      }
    if (!moving.empty())
      judge_moving(piece, around);
    return piece;
  }

  /** Where bounds are too loose to show a pulse, the samples of their bisection come upon it. */
  BurstSearch::Verdict
  BurstSearch::judge_by_samples(const std::size_t part,
                                const Interval first,
                                const Interval last,
                                Piece &piece)
  {
    std::vector<Interval> values;
    evaluate(region, {piece.times.middle(), piece.times.middle()}, values);
    const double middle = values[part].distance_from_zero();
    const double smaller = std::min(first.magnitude(), last.magnitude()),
                 larger = std::max(first.magnitude(), last.magnitude());
    piece.peaks_in_the_middle = piece.peaks_in_the_middle || middle > 2. * larger;
    // Once doubts abound, samples that look like a moderate slope are believed.
    const bool is_slope = larger < 1e3 * smaller && smaller <= middle && middle <= larger;
    return is_slope && n_doubts > most_doubts / 10 ? Verdict::calm : Verdict::doubtful;
  }

  /** Seeks a smallest part of the region in which more happens than the ends of the piece show. */
  void
  BurstSearch::judge_moving(Piece &piece, const std::vector<Interval> &around)
  {
    const auto [from, to] = piece.times;
    std::vector<Interval> values, first, last;
    std::vector<std::size_t> suspects;
    // Each is listed with the number of cuts that made it.
    std::vector<std::pair<Region, std::size_t>> places{{region, 0}};
    while (!places.empty())
      {
        const auto [place, n_cuts] = places.back();
        places.pop_back();
        evaluate(place, piece.times, values);
        suspects.clear();
        for (const std::size_t i : moving)
          if (piece.verdicts[i] == Verdict::calm &&
              values[i].width() > rough_share * around[i].width())
            suspects.push_back(i);
        if (suspects.empty())
          continue;
        const std::vector<bool> active = find_active(values, to);
        if (std::none_of(suspects.begin(), suspects.end(), [&](auto i) { return active[i]; }))
          continue;

        if (n_cuts < region.halvings * directions.size())
          {
            const unsigned int d = directions[n_cuts % directions.size()];
            const double middle = place.sides[d].middle();
            places.emplace_back(place, n_cuts + 1).first.sides[d].lower = middle;
            places.emplace_back(place, n_cuts + 1).first.sides[d].upper = middle;
            continue;
          }
        evaluate(place, {from, from}, first);
        evaluate(place, {to, to}, last);
        for (const std::size_t i : suspects)
          if (active[i] && values[i].width() >
                             std::max(first[i].width(), last[i].width()) + 0.5 * around[i].width())
            piece.verdicts[i] = Verdict::rough;
      }
  }

  void
  BurstSearch::bisect(const Piece &piece)
  {
    const double middle = piece.times.middle();
    Piece earlier = judge({piece.times.lower, middle}), later = judge({middle, piece.times.upper});
    double length = piece.peaks_in_the_middle ? piece.times.width() : infinity;
    for (std::size_t i = 0; i < piece.verdicts.size(); ++i)
      if (piece.verdicts[i] == Verdict::rough &&
          std::max(earlier.verdicts[i], later.verdicts[i]) != Verdict::rough)
        {
          // A wave has no quiet stretch from which a step could leap, so fewer samples show it.
          length =
            std::min(length, (is_wave(*bounds.parts()[i].node) ? 2. : 1.) * piece.times.width());
        }
    if (length < infinity)
      later.preceded_by = Burst{middle, length};
    pending.push_back(std::move(later));
    pending.push_back(std::move(earlier));
  }

  Arguments
  probing_arguments(const Expression &formula)
  {
    // Unequal values keep differences such as u - u_delay1 from vanishing.
    Arguments arguments;
    for (const Variable variable : formula.graph()->dependencies)
      if (variable >= variables::u)
        arguments.set(variable, 0.7 / (1 + variable - variables::u));
    return arguments;
  }

  std::vector<Burst>
  find_bursts(const Expression &formula,
              const Region &region,
              const Interval times,
              const std::size_t most)
  {
    BurstSearch search(formula, region, times, 1e-13);
    std::vector<Burst> bursts;
    for (std::optional<Burst> burst; bursts.size() < most && (burst = search.next());)
      bursts.push_back(*burst);
    return bursts;
  }

  bool
  hides_burst(const Interval interval, const std::vector<Burst> &bursts)
  {
    for (auto burst = std::partition_point(bursts.begin(), bursts.end(),
                                           [&](const Burst &b) { return b.time < interval.lower; });
         burst != bursts.end() && burst->time <= interval.upper; ++burst)
      if (16. * burst->length <= interval.width())
        return true;
    return false;
  }
} // namespace hereditas
