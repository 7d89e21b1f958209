#include "exponential_rates.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hereditas
{
  namespace
  {
    using Complex = std::complex<double>;

    /** More modes would cost as much as the stored past of most runs. */
    constexpr std::size_t highest_rank = 100;

    /** The first @p n of @p indices, from young to old: the order in which QR is most accurate. */
    std::vector<std::size_t>
    sorted_first(std::vector<std::size_t> indices, const std::size_t n)
    {
      indices.resize(n);
      std::sort(indices.begin(), indices.end());
      return indices;
    }
  } // namespace

  RateFinder::RateFinder(KernelFunction function,
                         std::vector<double> ages,
                         const std::vector<double> &sizes,
                         const double smallest)
    : kernel(std::move(function))
    , slope(kernel.derivative())
    , half_ages(std::move(ages))
  {
    const std::size_t n = half_ages.size();
    dense::Matrix matrix = scaled_matrix(sizes);
    while (true)
      {
        std::size_t position = 0;
        double largest = 0.;
        for (std::size_t k = 0; k < n * n; ++k)
          if (std::abs(matrix.entries[k]) > largest)
            {
              largest = std::abs(matrix.entries[k]);
              position = k;
            }
        remainders.push_back(largest);
        if (largest <= smallest || max_rank() == std::min(n, highest_rank))
          break;

        const std::size_t row = rows.emplace_back(position % n),
                          column = columns.emplace_back(position / n);
        const std::vector<double> pivots(&matrix(0, column), &matrix(0, column) + n);
        for (std::size_t j = 0; j < n; ++j)
          {
            const double factor = matrix(row, j) / pivots[row];
            for (std::size_t i = 0; i < n; ++i)
              matrix(i, j) -= factor * pivots[i];
            matrix(row, j) = 0.;
          }
      }
  }

  dense::Matrix
  RateFinder::scaled_matrix(const std::vector<double> &sizes)
  {
    const std::size_t n = half_ages.size();
    dense::Matrix matrix(n, n);
    scales.resize(n);
    for (std::size_t j = n; j-- > 0;)
      {
        std::vector<double> sums;
        for (std::size_t i = j; i < n; ++i)
          sums.push_back(half_ages[i] + half_ages[j]);
        const std::vector<double> values = kernel(sums);

        // Where a kernel starts small, the round-off of entries far above 1 would pass for rank.
        double root_of_size = std::sqrt(sizes[j]);
        for (std::size_t i = j + 1; i < n; ++i)
          root_of_size = std::max(root_of_size, std::abs(values[i - j]) * scales[i] / 4.);
        scales[j] = 1. / root_of_size;

        for (std::size_t i = j; i < n; ++i)
          if (std::isfinite(values[i - j]))
            matrix(i, j) = matrix(j, i) = scales[i] * values[i - j] * scales[j];
      }
    return matrix;
  }

  double
  RateFinder::remainder(const std::size_t rank) const
  {
    return remainders[rank];
  }

  std::size_t
  RateFinder::rank_for(const double level) const
  {
    return std::find_if(remainders.begin(), remainders.end() - 1,
                        [&](const double left) { return left <= level; }) -
           remainders.begin();
  }

  Rates
  RateFinder::rates(const std::size_t rank) const
  {
    std::vector<double> sums, factors;
    const std::vector<std::size_t> sorted_rows = sorted_first(rows, rank);
    for (const std::size_t j : sorted_first(columns, rank))
      for (const std::size_t i : sorted_rows)
        {
          sums.push_back(half_ages[i] + half_ages[j]);
          factors.push_back(scales[i] * scales[j]);
        }

    dense::Matrix values(rank, rank), slopes(rank, rank);
    values.entries = kernel(sums);
    slopes.entries = slope(sums);
    for (std::size_t k = 0; k < sums.size(); ++k)
      {
        values.entries[k] *= factors[k];
        slopes.entries[k] *= -factors[k];
      }

    Rates result;
    try
      {
        // Unlike QZ, elimination and balanced QR keep small eigenvalues beside huge ones.
        result = dense::eigenvalues(dense::divide(std::move(slopes), std::move(values)));
      }
    catch (const dense::Failure &)
      {
        return {};
      }
    result.erase(std::remove_if(result.begin(), result.end(),
                                [](const Complex rate) { return rate.imag() < 0.; }),
                 result.end());
    return result;
  }

  Rates
  spread_clusters(const Rates &rates, const double oldest_age, const Spreading &spreading)
  {
    const auto unit = [&](const Complex rate) {
      return std::max(1. / oldest_age, rate.real() / 4.);
    };

    Rates left = rates, result;
    for (const Complex rate : rates)
      if (rate.imag() != 0.)
        left.push_back(std::conj(rate));

    while (!left.empty())
      {
        Rates cluster{left.back()};
        left.pop_back();
        for (std::size_t i = 0; i < cluster.size(); ++i)
          {
            const Complex member = cluster[i];
            const auto near = std::partition(left.begin(), left.end(), [&](const Complex rate) {
              return std::abs(rate - member) > spreading.reach * std::min(unit(rate), unit(member));
            });
            cluster.insert(cluster.end(), near, left.end());
            left.erase(near, left.end());
          }

        Complex centre = std::accumulate(cluster.begin(), cluster.end(), Complex()) /
                         static_cast<double>(cluster.size());
        if (std::abs(centre.imag()) < spreading.reach * unit(centre) / 4.)
          centre.imag(0.);
        const std::size_t n = cluster.size() == 1 ? 1 : cluster.size() + spreading.extra;
        for (std::size_t k = 0; k < n && centre.imag() >= 0.; ++k)
          {
            const double frequency =
              centre.imag() + (k - 0.5 * (n - 1)) * spreading.spacing * unit(centre);
            if (frequency >= 0.)
              result.emplace_back(centre.real(), frequency);
          }
      }
    return result;
  }
} // namespace hereditas
