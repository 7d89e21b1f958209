#include <hereditas/base/error.h>
#include <hereditas/expression/bursts.h>
#include <hereditas/expression/separation.h>
#include <hereditas/expression/switches.h>
#include <hereditas/history/prehistory.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

namespace hereditas
{
  namespace
  {
    constexpr unsigned int n_samples = max_moment + 1;

    /** Time factors cost no vectors, so they are followed almost to round-off. */
    constexpr double factor_tolerance = 1e-12;

    constexpr std::size_t max_pieces = 200000;
    constexpr std::size_t max_vectors = 20000;

    double
    angle(const unsigned int sample)
    {
      return M_PI * (sample + 0.5) / n_samples;
    }

    /** What one sample adds to the coefficient of the j-th Chebyshev polynomial. */
    double
    transform(const unsigned int j, const unsigned int sample)
    {
      return (j == 0 ? 1. : 2.) / n_samples * std::cos(j * angle(sample));
    }

    /** T_j(2 s - 1). */
    Piece::Polynomial
    chebyshev(const unsigned int j)
    {
      Piece::Polynomial p{j % 2 == 0 ? 1. : -1.};
      for (unsigned int m = 1; m <= j; ++m)
        p[m] = -p[m - 1] * 2. * (j + m - 1) * (j - m + 1) / (m * (2. * m - 1));
      return p;
    }

    /** Chebyshev interpolation, bisected until the last coefficients are negligible. */
    struct Builder
    {
      void
      cover(const double start, const double end)
      {
        Piece piece{start, end, max_moment, {}};
        const bool last_resort = end - start < shortest;
        if ((last_resort || !hides_burst({start, end}, bursts)) &&
            (fit_factors(piece) || last_resort) && fit_remainder(piece, last_resort))
          result.pieces.push_back(std::move(piece));
        else
          {
            cover(start, (start + end) / 2.);
            cover((start + end) / 2., end);
          }
        if (result.pieces.size() > max_pieces || result.vectors.size() > max_vectors)
          throw InputError(
            origin, "changes too quickly with t to be followed over the longest lag or window");
      }

      static double
      sample_time(const Piece &piece, const unsigned int sample)
      {
        return piece.start + piece.length() * (1. + std::cos(angle(sample))) / 2.;
      }

      bool
      fit_factors(Piece &piece) const
      {
        double size = 0., slope = 0., tail = 0.;
        for (std::size_t p = 0; p < parts.products.size(); ++p)
          {
            std::array<double, n_samples> samples{};
            for (unsigned int i = 0; i < n_samples; ++i)
              samples[i] = parts.products[p].time.at_time(sample_time(piece, i));
            Piece::Polynomial polynomial{samples[0]};
            for (unsigned int j = 0; j < n_samples; ++j)
              {
                double coefficient = 0.;
                for (unsigned int i = 0; i < n_samples; ++i)
                  coefficient += transform(j, i) * (samples[i] - samples[0]);
                const Piece::Polynomial basis = chebyshev(j);
                for (unsigned int m = 0; m <= j; ++m)
                  polynomial[m] += coefficient * basis[m];
                size += std::abs(samples[j]) * norms[p] / n_samples;
                slope += j == 1 ? std::abs(coefficient) * norms[p] / piece.length() : 0.;
                tail += j + 2 >= n_samples ? std::abs(coefficient) * norms[p] : 0.;
              }
            piece.nodes.push_back({&result.vectors[p], polynomial});
          }
        // Far back, the times themselves are rounded.
        return tail <= factor_tolerance * size - 4e-15 * piece.start * slope + absolute_tolerance;
      }

      bool
      fit_remainder(Piece &piece, const bool in_any_case) const
      {
        if (parts.remainder.is_zero())
          return true;
        std::array<OwnedVector, n_samples> samples, coefficients;
        for (unsigned int i = 0; i < n_samples; ++i)
          samples[i] = project(parts.remainder, sample_time(piece, i));
        std::array<double, n_samples> sizes{};
        for (unsigned int j = 0; j < n_samples; ++j)
          {
            coefficients[j].assign(layout.n_owned(), 0.);
            for (unsigned int i = 0; i < n_samples; ++i)
              add(coefficients[j], transform(j, i), samples[i]);
            sizes[j] = layout.norm(coefficients[j]);
          }
        const double allowed =
          relative_tolerance * *std::max_element(sizes.begin(), sizes.end()) + absolute_tolerance;
        // Where the coefficients fall fast, those that are left out are far below the last one.
        const double last = sizes[n_samples - 1],
                     decay = std::min(1., last / (sizes[n_samples - 3] + allowed));
        if (!in_any_case &&
            (last + sizes[n_samples - 2] * std::sqrt(decay)) * std::sqrt(decay) > allowed)
          return false;
        for (unsigned int j = 0; j < n_samples; ++j)
          piece.nodes.push_back(
            {&result.vectors.emplace_back(std::move(coefficients[j])), chebyshev(j)});
        return true;
      }

      Prehistory &result;
      const Separation parts;
      const std::string origin;
      const Prehistory::Projection &project;
      const Layout &layout;
      const double relative_tolerance;
      const double absolute_tolerance;
      double shortest;

      /** Of the vectors of the products. */
      std::vector<double> norms;

      /** In the order of time. The samples of a long piece could miss them. */
      std::vector<Burst> bursts;
    };
  } // namespace

  Prehistory::Prehistory(const std::vector<std::shared_ptr<Prehistory>> &parts)
  {
    std::set<double> cuts;
    std::unordered_map<const OwnedVector *, const OwnedVector *> moved;
    for (const std::shared_ptr<Prehistory> &part : parts)
      {
        for (const Piece &piece : part->pieces)
          cuts.insert({piece.start, piece.end});
        for (OwnedVector &vector : part->vectors)
          moved[&vector] = &vectors.emplace_back(std::move(vector));
      }
    std::vector<std::size_t> next(parts.size(), 0);
    for (auto start = cuts.begin(); start != cuts.end() && std::next(start) != cuts.end(); ++start)
      {
        Piece &sum = pieces.emplace_back(Piece{*start, *std::next(start), 0, {}});
        for (std::size_t p = 0; p < parts.size(); ++p)
          if (const std::vector<Piece> &own = parts[p]->pieces;
              next[p] < own.size() && own[next[p]].start <= sum.start)
            {
              const Piece part = own[next[p]].restricted(sum.start, sum.end);
              sum.degree = std::max(sum.degree, part.degree);
              for (const Piece::Node &node : part.nodes)
                sum.nodes.push_back({moved.at(node.vector), node.polynomial});
              next[p] += own[next[p]].end == sum.end ? 1 : 0;
            }
      }
  }

  double
  Prehistory::Need::reach() const
  {
    double longest = 0.;
    for (const Interval &interval : intervals)
      longest = std::max(longest, -interval.from);
    return longest;
  }

  Prehistory::Prehistory(const Expression &history,
                         const double radius,
                         const Need &need,
                         const Projection &project,
                         const Layout &layout,
                         const double relative_tolerance,
                         const double absolute_tolerance)
  {
    const double reach = need.reach();
    if (!(reach > 0.))
      return;
    Builder builder{*this,
                    separate(history, radius),
                    history.origin(),
                    project,
                    layout,
                    relative_tolerance,
                    absolute_tolerance,
                    1e-12 * reach,
                    {},
                    {}};
    // A front that moves through the mesh is rough in time wherever it passes a point.
    if (!builder.parts.remainder.is_smooth())
      builder.shortest = reach / 200.;
    for (const Separation::Product &product : builder.parts.products)
      builder.norms.push_back(layout.norm(vectors.emplace_back(project(product.rest, 0.))));

    if (!history.depends_on(variables::t) && builder.parts.remainder.is_zero())
      {
        Piece &constant = pieces.emplace_back(Piece{-reach, 0., 0, {}});
        for (std::size_t p = 0; p < vectors.size(); ++p)
          constant.nodes.push_back({&vectors[p], {builder.parts.products[p].time.at_time(0.)}});
        return;
      }

    // Start from enough pieces for the samples to notice a narrow pulse.
    const unsigned int n_first = builder.parts.remainder.is_zero() ? 64 : 2;
    std::vector<double> cuts = need.marks;
    cuts.push_back(0.);
    for (const auto &[from, to] : need.intervals)
      {
        for (unsigned int i = 0; i <= n_first; ++i)
          cuts.push_back(from + (to - from) * i / n_first);
        for (double start = from; start < to && cuts.size() <= max_pieces;)
          {
            const std::vector<Switch> switches = find_switches(history, variables::t, start, to);
            for (const Switch &change : switches)
              cuts.push_back(change.position);
            start = switches.size() < max_switches ? to : cuts.back();
          }
      }
    for (double &cut : cuts)
      cut = std::clamp(cut, -reach, 0.);
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    const Interval side{-radius, radius};
    for (const auto &[from, to] : need.intervals)
      for (const Burst &burst :
           find_bursts(history, {{side, side, side}, 5}, {from, to}, max_pieces))
        builder.bursts.push_back(burst);
    std::sort(builder.bursts.begin(), builder.bursts.end(),
              [](const Burst &a, const Burst &b) { return a.time < b.time; });
    for (std::size_t i = 1; i < cuts.size(); ++i)
      if (const double start = cuts[i - 1], end = cuts[i]; std::any_of(
            need.intervals.begin(), need.intervals.end(),
            [&](const Need::Interval &read) { return start < read.to && end > read.from; }))
        builder.cover(start, end);
      else
        pieces.push_back({start, end, 0, {}});
  }
} // namespace hereditas
