#include "shape_profiles.h"

#include <boost/math/tools/minima.hpp>

#include <cmath>

namespace hereditas::shape
{
  namespace
  {
    double
    square_of(const OwnedVector &v)
    {
      return local_dot(v.data(), v.data(), v.size());
    }

    /** Gram-Schmidt, twice, since what remains may be many orders smaller than @p v. */
    void
    remove_span(const std::vector<OwnedVector> &orthonormal, OwnedVector &v)
    {
      for (int pass = 0; pass < 2; ++pass)
        for (const OwnedVector &unit : orthonormal)
          add(v, -local_dot(unit.data(), v.data(), v.size()), unit);
    }
  } // namespace

  Profiles::Profiles(const Snapshots &snapshots,
                     const unsigned int direction,
                     const unsigned int n_cells)
    : rule(snapshots.lattice.rule(direction, n_cells))
  {
    std::size_t stride = 1;
    for (unsigned int d = 0; d < direction; ++d)
      stride *= snapshots.lattice.extent(d);

    OwnedVector profile(rule.points.size());
    for (const OwnedVector &frame : snapshots.frames)
      for (std::size_t slab = 0; slab < frame.size(); slab += stride * profile.size())
        for (std::size_t line = 0; line < stride; ++line)
          {
            for (std::size_t q = 0; q < profile.size(); ++q)
              profile[q] = frame[slab + line + q * stride];
            absorb(profile);
          }
  }

  void
  Profiles::absorb(OwnedVector &profile)
  {
    // Givens rotations: a Gram matrix would lose half the digits of a small misfit.
    for (std::size_t i = 0; i < rows.size(); ++i)
      if (profile[i] != 0.)
        {
          OwnedVector &row = rows[i];
          const double length = std::hypot(row[i], profile[i]);
          const double cosine = row[i] / length, sine = profile[i] / length;
          for (std::size_t q = i; q < row.size(); ++q)
            {
              const double rotated = cosine * row[q] + sine * profile[q];
              profile[q] = cosine * profile[q] - sine * row[q];
              row[q] = rotated;
            }
          profile[i] = 0.;
        }
    if (rows.size() < profile.size())
      rows.push_back(profile);
  }

  double
  Profiles::misfit(const BezierBasis &basis) const
  {
    std::vector<OwnedVector> functions(basis.size());
    for (std::size_t q = 0; q < rule.points.size(); ++q)
      {
        const Basis::ExtendedValues values = basis.evaluate_extended(rule.points[q], 0);
        for (unsigned int i = 0; i < basis.size(); ++i)
          functions[i].push_back(static_cast<double>(values[i]) * std::sqrt(rule.weights[q]));
      }

    // Only the first and the last function have end values.
    const OwnedVector &first = functions.front(), &last = functions.back();
    std::vector<OwnedVector> orthonormal;
    for (unsigned int i = 1; i + 1 < basis.size(); ++i)
      {
        OwnedVector &function = functions[i];
        remove_span(orthonormal, function);
        scale(function, 1. / std::sqrt(square_of(function)));
        orthonormal.push_back(function);
      }

    double square = 0.;
    for (OwnedVector row : rows)
      {
        add(row, -row.front() / first.front(), first);
        add(row, -row.back() / last.back(), last);
        remove_span(orthonormal, row);
        square += square_of(row);
      }
    return std::sqrt(square);
  }

  double
  Profiles::noise() const
  {
    double square = 0.;
    for (const OwnedVector &row : rows)
      square += square_of(row);
    return 1e-13 * std::sqrt(square);
  }

  double
  Profiles::best_parameter(const BezierKind kind, const unsigned int degree) const
  {
    // The square is smooth even where the misfit vanishes, so Brent's parabolas fit it.
    const auto square = [&](const double parameter) {
      return std::pow(misfit(BezierBasis(kind, degree, parameter)), 2);
    };

    // A scan finds the deepest valley. It leaves room for rounding at the end of the range.
    std::vector<double> scan{(1. - 1e-6) * largest_shape_parameter(kind, degree)};
    while (scan.back() > 0.1)
      scan.push_back(0.85 * scan.back());
    scan.push_back(0.);
    std::vector<double> squares(scan.size());
    std::transform(scan.begin(), scan.end(), squares.begin(), square);
    const std::size_t best = std::min_element(squares.begin(), squares.end()) - squares.begin();

    const double upper = scan[best == 0 ? 0 : best - 1];
    const double lower = scan[std::min(best + 1, scan.size() - 1)];
    std::uintmax_t most_iterations = 100;
    return upper * boost::math::tools::brent_find_minima(
                     [&](const double share) { return square(share * upper); }, lower / upper, 1.,
                     std::numeric_limits<double>::digits / 2, most_iterations)
                     .first;
  }
} // namespace hereditas::shape
