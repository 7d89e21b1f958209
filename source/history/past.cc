#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/history/past.h>

#include <algorithm>

namespace hereditas
{
  void
  Past::Level::serialize(Archive &archive)
  {
    archive(time, values, degree);
  }

  Past::Past(std::shared_ptr<const Prehistory> shared_prehistory, OwnedVector initial)
    : prehistory(std::move(shared_prehistory))
    , list(prehistory->pieces.begin(), prehistory->pieces.end())
  {
    levels.push_back({0., std::move(initial), 0});
  }

  void
  Past::prepend(const double time)
  {
    levels.push_front({time, OwnedVector(level(0).values.size()), 0});
    list[piece_after(time)].value(time).evaluate(levels.front().values);
  }

  OwnedVector &
  Past::append(const double time, const unsigned int degree)
  {
    // A spare from before the past was reduced would hold on to its memory.
    if (const std::size_t size = level(0).values.size(); spare.size() != size)
      spare = OwnedVector(size);
    levels.push_back({time, std::move(spare), degree});
    spare = {};
    if (degree > 0)
      add_piece(levels.size() - 1);
    return levels.back().values;
  }

  void
  Past::add_piece(const std::size_t last_level)
  {
    const std::size_t count = levels[last_level].degree + 1;
    std::vector<double> times(count);
    std::vector<const OwnedVector *> values(count);
    for (std::size_t i = 0; i < count; ++i)
      {
        times[i] = levels[last_level - i].time;
        values[i] = &levels[last_level - i].values;
      }
    list.push_back(Piece::interpolating(times[1], times[0], times, values));
  }

  void
  Past::remove_newest()
  {
    if (levels.back().degree > 0)
      list.pop_back();
    spare = std::move(levels.back().values);
    levels.pop_back();
  }

  std::size_t
  Past::piece_after(const double time) const
  {
    return std::partition_point(list.begin(), list.end(),
                                [time](const Piece &piece) { return piece.end <= time; }) -
           list.begin();
  }

  Combination
  Past::value(const double time) const
  {
    if (time >= level(0).time || list.empty())
      return Combination(level(0).values);
    if (trimmed && time < list.front().start)
      throw RunError("a lag reaches back to t = " + rounded_text(time) +
                     ", which is no longer stored; it changes too abruptly to be foreseen");
    return list[piece_after(time)].value(time);
  }

  Combination
  Past::slope(const double time) const
  {
    if (list.empty())
      return {};
    // That checks whether the time is still stored.
    value(time);
    return list[std::min(piece_after(time), list.size() - 1)].derivative().value(time);
  }

  Combination
  Past::extrapolate(const double time, const std::size_t first, const std::size_t count) const
  {
    Combination sum;
    for (std::size_t i = first; i < first + count; ++i)
      {
        double weight = 1.;
        for (std::size_t j = first; j < first + count; ++j)
          if (j != i)
            weight *= (time - level(j).time) / (level(i).time - level(j).time);
        sum.add(weight, level(i).values);
      }
    return sum;
  }

  Piece
  Past::hermite_piece(const std::size_t index) const
  {
    // A polynomial that reaches across its start shows that the solution is smooth there.
    const Piece &piece = list[index];
    if (piece.start <= 0. || piece.degree < 2 || index == 0)
      return piece;
    return piece.with_initial_slope(list[index - 1].derivative().value(piece.start));
  }

  void
  Past::forget_before(const double time)
  {
    // The piece that ends at level max_order needs all levels before it, and lends its slope to
    // the first piece that is still in use.
    while (levels.size() > max_order + 1 && levels[max_order + 1].time <= time)
      {
        spare = std::move(levels.front().values);
        levels.pop_front();
        while (!list.empty() && list.front().end <= levels[max_order - 1].time)
          list.pop_front();
        trimmed = true;
        release_prehistory();
      }
  }

  void
  Past::release_prehistory()
  {
    if (list.empty() || list.front().start >= 0.)
      prehistory.reset();
  }

  std::size_t
  Past::stored_vectors() const
  {
    return levels.size() + (prehistory ? prehistory->vectors.size() : 0);
  }

  void
  Past::collect(std::vector<OwnedVector *> &stored)
  {
    for (auto newest = levels.rbegin(); newest != levels.rend(); ++newest)
      stored.push_back(&newest->values);
  }

  void
  Past::serialize(Archive &archive)
  {
    std::uint64_t n_pieces = list.size();
    archive(n_pieces, trimmed);
    archive.transfer_size(levels);
    for (Level &stored : levels)
      archive(stored);
    if (!archive.loading())
      return;
    list.assign(prehistory->pieces.begin(), prehistory->pieces.end());
    for (std::size_t i = 0; i < levels.size(); ++i)
      if (levels[i].degree > 0 && levels[i].degree <= i)
        add_piece(i);
    while (list.size() > n_pieces)
      list.pop_front();
    if (trimmed)
      release_prehistory();
  }
} // namespace hereditas
