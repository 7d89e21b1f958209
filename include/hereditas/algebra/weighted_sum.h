#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace hereditas
{
  /** A weighted sum that is not yet computed. Its items must outlive it. */
  template <typename Item>
  class WeightedSum
  {
  public:
    struct Entry
    {
      double weight;
      const Item *item;
    };

    WeightedSum() = default;

    explicit WeightedSum(const Item &item)
      : list{{1., &item}}
    {
    }

    void
    add(const double weight, const Item &item)
    {
      if (weight == 0.)
        return;
      // Neighbouring pieces of the past share items. A repeat further back only costs time.
      constexpr std::size_t look_back = 16;
      for (std::size_t i = list.size(); i > 0 && i + look_back > list.size(); --i)
        if (list[i - 1].item == &item)
          {
            list[i - 1].weight += weight;
            return;
          }
      if (list.empty())
        list.reserve(look_back);
      list.push_back({weight, &item});
    }

    void
    add(const double factor, const WeightedSum &other)
    {
      for (const Entry &entry : other.list)
        add(factor * entry.weight, *entry.item);
    }

    double
    weight_of(const Item &item) const
    {
      double weight = 0.;
      for (const Entry &entry : list)
        weight += entry.item == &item ? entry.weight : 0.;
      return weight;
    }

    /** Puts @p replacement in the place of @p item. */
    void
    substitute(const Item &item, const WeightedSum &replacement)
    {
      const double weight = weight_of(item);
      list.erase(std::remove_if(list.begin(), list.end(),
                                [&](const Entry &entry) { return entry.item == &item; }),
                 list.end());
      add(weight, replacement);
    }

    const std::vector<Entry> &
    entries() const
    {
      return list;
    }

  private:
    std::vector<Entry> list;
  };
} // namespace hereditas
