#pragma once

#include <hereditas/expression/bounds.h>

#include <deque>

namespace hereditas
{
  /** A stretch of time in which a formula makes most of the change that it makes around then. */
  struct Burst
  {
    /** Its middle. A sample there shows it. */
    double time;

    /** Samples that are this far apart cannot pass over it. */
    double length;
  };

  /** A box in space in which a formula is used. */
  struct Region
  {
    std::array<Interval, 3> sides{};

    /** How often each side is halved to get the smallest parts that are told apart. */
    unsigned int halvings = 0;
  };

  /**
   * Lists the bursts of a formula in the order of time: pulses, steep fronts, the half waves of an
   * oscillation, and the passage of a moving spot or edge over a place.
   *
   * Each function within the formula is watched on its own, so that neither a factor nor a
   * background can hide it. The time between two switches is bisected until, on each piece, the
   * bounds of every function are clearly narrower than on the surroundings of the piece. The last
   * pieces that fail this test are the bursts. No sample is relied on, so none is too narrow.
   */
  class BurstSearch
  {
  public:
    /** A term is left out while it is below the share @p negligible of what it is added to. */
    BurstSearch(const Expression &formula, const Region &region, Interval times, double negligible);

    /** The next one, which is sought only now. */
    std::optional<Burst>
    next();

  private:
    /** What the bounds say about one function on a piece. */
    enum class Verdict : char
    {
      calm,
      /** Its bounds are too far above its samples to tell. */
      doubtful,
      rough
    };

    struct Piece
    {
      Interval times;

      /** For each part of the formula; so is the smaller of its magnitudes at the two ends. */
      std::vector<Verdict> verdicts;
      std::vector<double> sizes;

      /** Whether a doubtful part is far larger in the middle than at both ends. */
      bool peaks_in_the_middle;

      /** To be listed before the piece is looked into. */
      std::optional<Burst> preceded_by;
    };

    bool
    start_segment();
    double
    shortest_at(double time) const;
    void
    evaluate(const Region &where, Interval when, std::vector<Interval> &results);
    std::vector<bool>
    find_active(const std::vector<Interval> &values, double time) const;
    Piece
    judge(Interval when);
    Verdict
    judge_by_samples(std::size_t part, Interval first, Interval last, Piece &piece);
    void
    judge_moving(Piece &piece, const std::vector<Interval> &around);
    void
    bisect(const Piece &piece);

    Expression formula;
    Bounds bounds;
    Region region;
    Interval times;
    double negligible;
    Bounds::Box box;

    /** The watched parts that are the same all over the region, and the others. */
    std::vector<std::size_t> uniform, moving;
    std::vector<unsigned int> directions;

    /** The time between two switches that is being searched, and the ends of the next ones. */
    Interval segment{};
    std::deque<double> ends;
    double searched_to;

    /** The earliest is last. */
    std::vector<Piece> pending;

    /** For each part, about the integral of its magnitude so far. */
    std::vector<double> masses;

    /** The bisections that only doubts have caused since the last burst. */
    unsigned int n_doubts = 0;
  };

  /** Values that stand for the solution in @p formula, when that is not known yet. */
  Arguments
  probing_arguments(const Expression &formula);

  /** The first bursts of a formula, at most @p most. */
  std::vector<Burst>
  find_bursts(const Expression &formula, const Region &region, Interval times, std::size_t most);

  /** Whether @p interval holds one of the sorted @p bursts that is 16 times shorter, or more. */
  bool
  hides_burst(Interval interval, const std::vector<Burst> &bursts);
} // namespace hereditas
