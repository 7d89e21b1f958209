#include "characteristic_system.h"

#include <hereditas/base/error.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

/*
 * Matrices without common eigenvectors still nearly decouple close to given values z_k of
 * exp(-s lag_k): in the eigenvectors of G_0 + sum_k z_k G_k, the diagonals of the G_k are scalar
 * equations that are right to first order in the z_k. Their roots, stiff ones included, start
 * Newton's method on the matrices, and the z_k go round their circles.
 */
namespace hereditas::characteristic
{
  namespace
  {
    using Numbers = std::vector<Complex>;

    /** Of the modes at each set of z_k, this many of the most promising are followed up. */
    constexpr std::size_t n_candidates = 3;

    /** Small matrices, of size @p n, can afford more samples and candidates. */
    std::size_t
    thoroughness(const std::size_t n)
    {
      return std::clamp<std::size_t>(160 / n, 1, 4);
    }

    Complex
    inner_product(const Complex *a, const Complex *b, const std::size_t n)
    {
      Complex sum = 0.;
      for (std::size_t i = 0; i < n; ++i)
        sum += std::conj(a[i]) * b[i];
      return sum;
    }

    double
    length(const Numbers &v)
    {
      return std::sqrt(inner_product(v.data(), v.data(), v.size()).real());
    }

    Numbers
    delay_factors(const Complex s, const std::vector<double> &lags)
    {
      Numbers factors;
      for (const double lag : lags)
        factors.push_back(std::exp(-s * lag));
      return factors;
    }

    /** Evenly spread z_k on the unit circles, beginning with all 1 and all -1. */
    std::vector<Numbers>
    phase_samples(const std::size_t n_delays, const std::size_t n)
    {
      const std::size_t n_samples = 1 + (n_delays == 1 ? 6 : 12) * thoroughness(n);
      std::vector<Numbers> samples{Numbers(n_delays, 1.), Numbers(n_delays, -1.)};
      for (std::size_t i = 1; samples.size() < n_samples; ++i)
        {
          // The matrices are real, so half of the first circle stands for all of it.
          Numbers &factors = samples.emplace_back(1, std::polar(1., M_PI * i / (n_samples - 1)));
          for (std::size_t k = 1; k < n_delays; ++k)
            factors.push_back(std::polar(1., 2. * M_PI * i * std::cbrt(k + 1.5)));
        }
      return samples;
    }

    class CoupledSystem
    {
    public:
      CoupledSystem(const std::vector<RealMatrix> &matrices, const std::size_t n)
        : n(n)
        , matrices(matrices)
      {
        for (const RealMatrix &matrix : matrices)
          norms.push_back(
            std::sqrt(std::inner_product(matrix.begin(), matrix.end(), matrix.begin(), 0.) / n));
      }

      /** An eigenpair of G_0 + sum_k z_k G_k, and its scalar equation. */
      struct LocalMode
      {
        Complex eigenvalue;
        Numbers vector;
        Mode mode;
      };

      std::vector<LocalMode>
      decouple(const Numbers &factors) const
      {
        const Eigensystem eigensystem(combination(0., 1., factors), n);
        std::vector<LocalMode> modes;
        for (std::size_t j = 0; j < n; ++j)
          {
            const Complex *left = &eigensystem.left[j * n], *right = &eigensystem.right[j * n];
            LocalMode local{eigensystem.values[j], {right, right + n}, {eigensystem.values[j], {}}};
            for (std::size_t k = 0; k < factors.size(); ++k)
              {
                const Complex diagonal =
                  inner_product(left, product(matrices[k + 1], local.vector).data(), n) /
                  inner_product(left, right, n);
                // A defective eigenvalue has no scalar equation; it is then taken as constant.
                local.mode.delayed.push_back(std::isfinite(std::abs(diagonal)) ? diagonal : 0.);
                local.mode.present -= factors[k] * local.mode.delayed.back();
              }
            modes.push_back(std::move(local));
          }
        return modes;
      }

      /** Newton's method for a root and its null vector, which replaces @p vector. */
      std::optional<Complex>
      refine(Complex s, Numbers &vector, const std::vector<double> &lags) const
      {
        for (int iteration = 0; iteration < 30 && std::isfinite(std::abs(s)); ++iteration)
          {
            const Numbers factors = delay_factors(s, lags);
            Numbers slopes = factors;
            for (std::size_t k = 0; k < lags.size(); ++k)
              slopes[k] *= -lags[k];
            const ComplexMatrix matrix = combination(s, 1., factors);
            const double residual = length(product(matrix, vector));
            Numbers next = product(combination(1., 0., slopes), vector);
            if (!solve(matrix, next))
              return s;
            const Complex step = 1. / inner_product(vector.data(), next.data(), n);
            const double phase_error =
              1. + std::abs(s) * *std::max_element(lags.begin(), lags.end());
            if (residual <= 1e-14 * (std::abs(s) + size(factors) * phase_error) &&
                std::isfinite(residual))
              return std::abs(step) < 1e-6 * std::abs(s) ? s - step : s;
            s -= step;
            const double norm = length(next);
            std::transform(next.begin(), next.end(), vector.begin(),
                           [&](const Complex entry) { return entry / norm; });
          }
        return std::nullopt;
      }

      /** The typical size of G_0 + sum_k z_k G_k. */
      double
      size(const Numbers &factors) const
      {
        double sum = norms[0];
        for (std::size_t k = 0; k < factors.size(); ++k)
          sum += std::abs(factors[k]) * norms[k + 1];
        return sum;
      }

      const std::size_t n;

    private:
      /** diagonal I + present G_0 + sum_k factors_k G_k. */
      ComplexMatrix
      combination(const Complex diagonal, const double present, const Numbers &factors) const
      {
        ComplexMatrix sum(n * n);
        for (std::size_t k = 0; k < matrices.size(); ++k)
          for (std::size_t i = 0; i < n * n; ++i)
            sum[i] += (k == 0 ? present : factors[k - 1]) * matrices[k][i];
        for (std::size_t i = 0; i < n; ++i)
          sum[i * n + i] += diagonal;
        return sum;
      }

      template <typename Entry>
      Numbers
      product(const std::vector<Entry> &matrix, const Numbers &vector) const
      {
        Numbers result(n);
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < n; ++i)
            result[i] += matrix[j * n + i] * vector[j];
        return result;
      }

      const std::vector<RealMatrix> &matrices;
      std::vector<double> norms;
    };

    using LocalModes = std::vector<CoupledSystem::LocalMode>;

    /** Collects roots, and looks further around the rightmost of them. */
    class RootSearch
    {
    public:
      RootSearch(const CoupledSystem &system, const std::vector<double> &lags)
        : system(system)
        , lags(lags)
      {
      }

      Root
      run(const std::vector<LocalModes> &on_unit_circles)
      {
        for (const LocalModes &modes : on_unit_circles)
          follow_up(modes);
        if (roots.empty())
          throw RunError("Newton's method found no characteristic root");

        // A better root has its z_k on or inside the circles of this one.
        const Numbers radii = delay_factors(roots.front().value.real(), lags);
        for (Numbers factors : phase_samples(lags.size(), system.n))
          {
            std::transform(radii.begin(), radii.end(), factors.begin(), factors.begin(),
                           std::multiplies<>());
            follow_up(system.decouple(factors));
          }

        const std::size_t n_leaders = 2 * thoroughness(system.n);
        for (std::size_t round = 0; round < 4 * n_leaders; ++round)
          {
            const auto last = roots.begin() + std::min(n_leaders, roots.size());
            const auto next =
              std::find_if(roots.begin(), last, [](const Found &root) { return !root.explored; });
            if (next == last)
              break;
            const Found leader = *next;
            next->explored = true;
            climb(leader);
            follow_up(system.decouple(delay_factors(leader.value, lags)));
          }
        return {roots.front().value, roots.front().value.real(), roots.front().scale, 0};
      }

    private:
      struct Found
      {
        Complex value;
        Numbers vector;
        double scale;
        bool explored = false;
      };

      /** Refines the @p guess and records it. False if it leads to no root. */
      bool
      confirm(Found &guess)
      {
        const std::optional<Complex> root = system.refine(guess.value, guess.vector, lags);
        if (!root)
          return false;
        guess.value = *root;
        const auto is_same = [&](const Found &known) {
          return std::min(std::abs(known.value - *root), std::abs(known.value - std::conj(*root))) <
                 1e-8 * guess.scale;
        };
        if (std::none_of(roots.begin(), roots.end(), is_same))
          roots.insert(
            std::find_if(roots.begin(), roots.end(),
                         [&](const Found &known) { return known.value.real() < root->real(); }),
            guess);
        return true;
      }

      void
      follow_up(const LocalModes &modes)
      {
        std::vector<Found> guesses;
        for (const CoupledSystem::LocalMode &local : modes)
          {
            const Root root = rightmost_root({local.mode}, lags, 0.);
            guesses.push_back({root.value, local.vector, root.scale});
          }
        std::sort(guesses.begin(), guesses.end(),
                  [](const Found &a, const Found &b) { return a.value.real() > b.value.real(); });
        guesses.resize(std::min(guesses.size(), n_candidates * thoroughness(system.n)));
        for (Found &guess : guesses)
          confirm(guess);
      }

      /** The roots of a mode form chains with the spacings 2 pi i / lag. Moves right along them. */
      void
      climb(Found root)
      {
        for (const double lag : lags)
          for (const double direction : {-1., 1.})
            for (double stride = 1.; lag > 0. && stride >= 1.;)
              {
                Found next = root;
                next.value += Complex(0., direction * stride * 2. * M_PI / lag);
                const bool better =
                  confirm(next) && next.value.real() > root.value.real() + 1e-10 * root.scale;
                stride *= better ? 2. : 0.5;
                if (better)
                  root = std::move(next);
              }
      }

      const CoupledSystem &system;
      const std::vector<double> &lags;

      /** From right to left. */
      std::vector<Found> roots;
    };

    /** Moves a guess at a @p crossing, by the secant method in the lag, until it is one. */
    std::optional<double>
    confirm_crossing(const CoupledSystem &system, const Mode::Crossing &crossing, Numbers vector)
    {
      double lag = crossing.lag, last_lag = 0., last_rate = 0.;
      std::optional<Complex> root = Complex(0., crossing.frequency);
      for (int iteration = 0; iteration < 15 && lag > 0.; ++iteration)
        {
          if (!(root = system.refine(*root, vector, {lag})))
            break;
          const double change = iteration == 0 ?
                                  1e-4 * lag :
                                  root->real() * (lag - last_lag) / (last_rate - root->real());
          if (std::abs(change) < 1e-8 * lag)
            return lag + change;
          last_lag = std::exchange(lag, lag + std::clamp(change, -lag / 2., lag / 2.));
          last_rate = root->real();
          root = *root * last_lag / lag;
        }
      return std::nullopt;
    }

    std::optional<double>
    least_crossing(const CoupledSystem &system, const std::vector<LocalModes> &on_unit_circles)
    {
      std::optional<double> least;
      for (const LocalModes &modes : on_unit_circles)
        {
          std::vector<std::pair<Mode::Crossing, const Numbers *>> guesses;
          for (const CoupledSystem::LocalMode &local : modes)
            for (const Mode::Crossing &crossing : local.mode.crossings())
              guesses.emplace_back(crossing, &local.vector);
          std::sort(guesses.begin(), guesses.end(),
                    [](const auto &a, const auto &b) { return a.first.lag < b.first.lag; });
          guesses.resize(std::min(guesses.size(), n_candidates * thoroughness(system.n)));
          for (const auto &[crossing, vector] : guesses)
            if (const std::optional<double> lag = confirm_crossing(system, crossing, *vector))
              least = std::min(least.value_or(*lag), *lag);
        }
      return least;
    }

    /** The z_k on the unit circles at which the most endangered of the @p modes is least damped. */
    Numbers
    worst_phases(const LocalModes &modes)
    {
      const auto margin = [](const CoupledSystem::LocalMode &local) {
        return local.mode.present.real() - local.mode.feedback();
      };
      Numbers factors =
        std::min_element(modes.begin(), modes.end(), [&](const auto &a, const auto &b) {
          return margin(a) < margin(b);
        })->mode.delayed;
      for (Complex &factor : factors)
        factor = -std::polar(1., -std::arg(factor));
      return factors;
    }
  } // namespace

  Findings
  analyze(const std::vector<Mode> &modes, const std::vector<double> &lags)
  {
    Findings findings{rightmost_root(modes, lags), true, std::nullopt, HUGE_VAL};
    for (const Mode &mode : modes)
      if (mode.stable_for_every_lag())
        findings.forward_euler_limit =
          std::min(findings.forward_euler_limit, mode.forward_euler_limit());
      else
        {
          findings.stable_for_every_lag = false;
          if (lags.size() == 1 && (mode.present + mode.delayed[0]).real() <= 0.)
            findings.critical_lag = 0.;
          else if (lags.size() == 1)
            for (const Mode::Crossing &crossing : mode.crossings())
              findings.critical_lag =
                std::min(findings.critical_lag.value_or(crossing.lag), crossing.lag);
        }
    return findings;
  }

  Findings
  analyze(const std::vector<RealMatrix> &matrices,
          const std::size_t n,
          const std::vector<double> &lags)
  {
    const CoupledSystem system(matrices, n);
    std::vector<LocalModes> on_unit_circles;
    for (const Numbers &factors : phase_samples(lags.size(), n))
      on_unit_circles.push_back(system.decouple(factors));

    const auto least_damping = [](const LocalModes &modes) {
      double least = HUGE_VAL;
      for (const CoupledSystem::LocalMode &local : modes)
        least = std::min(least, local.eigenvalue.real());
      return least;
    };
    const auto least_damped = [&]() -> const LocalModes & {
      return *std::min_element(
        on_unit_circles.begin(), on_unit_circles.end(),
        [&](const auto &a, const auto &b) { return least_damping(a) < least_damping(b); });
    };
    on_unit_circles.push_back(system.decouple(worst_phases(least_damped())));
    on_unit_circles.push_back(system.decouple(worst_phases(on_unit_circles.back())));

    // Some lags give a root in the right half plane just if some z_k give a negative damping.
    const double rounding = 1e-14 * system.size(Numbers(lags.size(), 1.));
    const bool stable_without_lags = least_damping(on_unit_circles.front()) > rounding;
    Findings findings{RootSearch(system, lags).run(on_unit_circles),
                      stable_without_lags && least_damping(least_damped()) > -rounding,
                      std::nullopt, HUGE_VAL};
    if (std::abs(findings.root.value) <= rounding)
      findings.root.value = findings.root.bound = 0.;
    if (lags.size() == 1 && !findings.stable_for_every_lag)
      findings.critical_lag = stable_without_lags ? least_crossing(system, on_unit_circles) : 0.;
    for (const LocalModes &modes : on_unit_circles)
      for (const CoupledSystem::LocalMode &local : modes)
        if (local.eigenvalue.real() > rounding)
          findings.forward_euler_limit = std::min(findings.forward_euler_limit,
                                                  Mode{local.eigenvalue, {}}.forward_euler_limit());
    return findings;
  }
} // namespace hereditas::characteristic
