#include "dissection.h"

#include <algorithm>
#include <numeric>

namespace hereditas
{
  namespace
  {
    using Iterator = std::vector<int>::iterator;

    class Dissector
    {
    public:
      explicit Dissector(const Pattern &pattern)
        : pattern(pattern)
        , reach(pattern.n_rows())
      {
        for (std::size_t row = 0; row < pattern.n_rows(); ++row)
          {
            reach[row] = {pattern.positions[row], pattern.positions[row]};
            for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
              reach[row].include(pattern.positions[pattern.columns[j]]);
          }
      }

      void
      order(const Iterator first, const Iterator last) const
      {
        if (last - first <= 12)
          return;
        Box box{pattern.positions[*first], pattern.positions[*first]};
        std::for_each(first, last, [&](const int i) { box.include(pattern.positions[i]); });
        unsigned int d = 0;
        for (unsigned int other = 1; other < 3; ++other)
          if (box.upper[other] - box.lower[other] > box.upper[d] - box.lower[d])
            d = other;
        const auto position = [&](const int i) { return pattern.positions[i][d]; };

        // The cut is made of the unknowns up to a plane that couple to some beyond it. It is
        // thinnest where the plane runs between cells, which is as far as a central unknown
        // reaches.
        const auto middle = first + (last - first) / 2;
        std::nth_element(first, middle, last,
                         [&](const int a, const int b) { return position(a) < position(b); });
        const auto cut_size = [&](const float plane) {
          return std::count_if(first, last, [&](const int i) {
            return position(i) <= plane && reach[i].upper[d] > plane;
          });
        };
        float plane = position(*middle);
        if (const float other = reach[*middle].lower[d];
            other > box.lower[d] && (plane == box.upper[d] || cut_size(other) < cut_size(plane)))
          plane = other;

        const auto below =
          std::partition(first, last, [&](const int i) { return reach[i].upper[d] <= plane; });
        const auto above =
          std::partition(below, last, [&](const int i) { return position(i) > plane; });
        if (below == last || above == below)
          return;
        order(first, below);
        order(below, above);
      }

    private:
      struct Box
      {
        void
        include(const Pattern::Position &position)
        {
          for (unsigned int d = 0; d < 3; ++d)
            {
              lower[d] = std::min(lower[d], position[d]);
              upper[d] = std::max(upper[d], position[d]);
            }
        }

        Pattern::Position lower;
        Pattern::Position upper;
      };

      const Pattern &pattern;

      /** The box around the unknowns that each one couples to. */
      std::vector<Box> reach;
    };
  } // namespace

  std::vector<int>
  nested_dissection(const Pattern &pattern)
  {
    std::vector<int> order(pattern.n_rows());
    std::iota(order.begin(), order.end(), 0);
    Dissector(pattern).order(order.begin(), order.end());
    return order;
  }
} // namespace hereditas
