#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/history/prehistory.h>

namespace hereditas
{
  /** The highest degree of a stepping polynomial. */
  constexpr unsigned int max_order = 5;

  /**
   * The solution so far: its levels, and between them the polynomials with which it was stepped.
   * Delays, memory integrals, time derivatives and output all read this one function.
   */
  class Past
  {
  public:
    struct Level
    {
      double time = 0.;
      OwnedVector values;

      /** Of the polynomial that ends here; 0 if there is none, as after a jump. */
      unsigned int degree = 0;

      void
      serialize(Archive &archive);
    };

    /** Starts with the @p initial level at t = 0. */
    Past(std::shared_ptr<const Prehistory> prehistory, OwnedVector initial);

    /** Adds a level before the oldest, with the value of the prehistory. */
    void
    prepend(double time);

    /** Adds a level, whose values the caller then fills in. */
    OwnedVector &
    append(double time, unsigned int degree);

    void
    remove_newest();

    /** Level 0 is the newest. */
    const Level &
    level(const std::size_t back) const
    {
      return levels[levels.size() - 1 - back];
    }

    /** At a jump this is the value after it. */
    Combination
    value(double time) const;

    /** The slope of the stepping polynomials, to which a jump adds nothing. */
    Combination
    slope(double time) const;

    /** The polynomial through the @p count levels from level @p first back, at @p time. */
    Combination
    extrapolate(double time, std::size_t first, std::size_t count) const;

    /** In the order of time, without gaps. */
    const std::deque<Piece> &
    pieces() const
    {
      return list;
    }

    /** The index of the first piece that ends after @p time. */
    std::size_t
    piece_after(double time) const;

    /** Piece @p index, bent to start with the slope with which the one before it ends. */
    Piece
    hermite_piece(std::size_t index) const;

    /** Frees what neither the times from @p time on nor the next step need. */
    void
    forget_before(double time);

    std::size_t
    stored_vectors() const;

    /** Lists the levels, which the caller may store in another form. */
    void
    collect(std::vector<OwnedVector *> &stored);

    /** Loads into a past that has its prehistory. */
    void
    serialize(Archive &archive);

  private:
    void
    add_piece(std::size_t last_level);
    void
    release_prehistory();

    std::shared_ptr<const Prehistory> prehistory;

    std::deque<Level> levels;
    std::deque<Piece> list;
    bool trimmed = false;

    /** A freed vector, whose memory the next level takes. */
    OwnedVector spare;
  };
} // namespace hereditas
