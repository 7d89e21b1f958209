#include <hereditas/history/piece.h>

#include <algorithm>

namespace hereditas
{
  namespace
  {
    /** Multiplies @p p by offset + factor s. */
    void
    multiply_linear(Piece::Polynomial &p, const double offset, const double factor)
    {
      for (std::size_t m = p.size() - 1; m > 0; --m)
        p[m] = offset * p[m] + factor * p[m - 1];
      p[0] *= offset;
    }
  } // namespace

  Piece
  Piece::interpolating(const double start,
                       const double end,
                       const std::vector<double> &times,
                       const std::vector<const OwnedVector *> &values)
  {
    Piece piece{start, end, static_cast<unsigned int>(times.size() - 1), {}};
    piece.nodes.reserve(times.size());
    for (std::size_t i = 0; i < times.size(); ++i)
      {
        Polynomial lagrange{1.};
        for (std::size_t j = 0; j < times.size(); ++j)
          if (j != i)
            multiply_linear(lagrange, (start - times[j]) / (times[i] - times[j]),
                            (end - start) / (times[i] - times[j]));
        piece.nodes.push_back({values[i], lagrange});
      }
    return piece;
  }

  Combination
  Piece::value(const double time) const
  {
    Moments powers{1.};
    for (unsigned int m = 1; m <= degree; ++m)
      powers[m] = powers[m - 1] * ((time - start) / length());
    Combination sum;
    integrate(powers, sum);
    return sum;
  }

  Piece
  Piece::derivative() const
  {
    Piece result = *this;
    result.degree = std::max(degree, 1U) - 1;
    for (Node &node : result.nodes)
      for (unsigned int m = 0; m <= degree; ++m)
        node.polynomial[m] = m < degree ? (m + 1) * node.polynomial[m + 1] / length() : 0.;
    return result;
  }

  Piece
  Piece::restricted(const double from, const double to) const
  {
    Piece result{from, to, degree, nodes};
    for (Node &node : result.nodes)
      {
        Polynomial shifted{};
        for (unsigned int m = degree + 1; m-- > 0;)
          {
            multiply_linear(shifted, (from - start) / length(), (to - from) / length());
            shifted[0] += node.polynomial[m];
          }
        node.polynomial = shifted;
      }
    return result;
  }

  Piece
  Piece::with_initial_slope(const Combination &slope) const
  {
    Combination defect;
    defect.add(length(), slope);
    for (const Node &node : nodes)
      defect.add(-node.polynomial[1], *node.vector);

    Piece result{start, end, std::max(degree, 3U), nodes};
    for (const Combination::Entry &entry : defect.entries())
      {
        auto node = std::find_if(result.nodes.begin(), result.nodes.end(),
                                 [&](const Node &other) { return other.vector == entry.item; });
        if (node == result.nodes.end())
          node = result.nodes.insert(node, {entry.item, {}});
        // s (1 - s)^2
        node->polynomial[1] += entry.weight;
        node->polynomial[2] -= 2. * entry.weight;
        node->polynomial[3] += entry.weight;
      }
    return result;
  }

  void
  Piece::integrate(const Moments &moments, Combination &sum) const
  {
    for (const Node &node : nodes)
      {
        double weight = 0.;
        for (unsigned int m = 0; m <= degree; ++m)
          weight += node.polynomial[m] * moments[m];
        sum.add(weight, *node.vector);
      }
  }
} // namespace hereditas
