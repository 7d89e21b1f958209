#include <hereditas/base/dense_matrix.h>
#include <hereditas/kernel/kernel.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hereditas
{
  namespace
  {
    struct RealMode
    {
      double rate;
      double weight;
    };

    double
    sum_at(const std::vector<RealMode> &modes, const double age)
    {
      double sum = 0.;
      for (const auto &[rate, weight] : modes)
        if (rate * age < 50.)
          sum += weight * std::exp(-rate * age);
      return sum;
    }

    /** The @p n modes whose first 2 n derivatives at age 0 are those of @p modes (Golub-Welsch). */
    std::vector<RealMode>
    gauss_modes(const std::vector<RealMode> &modes, const unsigned int n)
    {
      const double total = sum_at(modes, 0.);
      std::vector<double> next(modes.size()), diagonal(n), off_diagonal(n);
      for (std::size_t i = 0; i < modes.size(); ++i)
        next[i] = std::sqrt(modes[i].weight / total);

      std::vector<std::vector<double>> basis;
      const auto dot = [&](const std::vector<double> &vector) {
        return std::inner_product(next.begin(), next.end(), vector.begin(), 0.);
      };
      for (unsigned int k = 0; k < n; ++k)
        {
          basis.push_back(next);
          for (std::size_t i = 0; i < modes.size(); ++i)
            next[i] *= modes[i].rate;
          diagonal[k] = dot(basis[k]);
          for (unsigned int pass = 0; pass < 2; ++pass)
            for (const auto &vector : basis)
              {
                const double share = dot(vector);
                for (std::size_t i = 0; i < modes.size(); ++i)
                  next[i] -= share * vector[i];
              }
          off_diagonal[k] = std::sqrt(dot(next));
          for (double &entry : next)
            entry /= off_diagonal[k];
        }

      const dense::Matrix vectors = dense::tridiagonal_eigenvectors(diagonal, off_diagonal);
      std::vector<RealMode> result(n);
      for (unsigned int k = 0; k < n; ++k)
        result[k] = {std::max(diagonal[k], 0.), total * vectors(0, k) * vectors(0, k)};
      return result;
    }

    /**
     * The trapezoidal rule in log(rate) for
     * age^-alpha = integral of rate^alpha exp(-rate age) d(log rate) / Gamma(alpha),
     * for ages from `youngest` to 1.
     */
    class PowerLawRule
    {
    public:
      PowerLawRule(const double alpha, const double youngest, const double error)
        : alpha(alpha)
        , youngest(youngest)
        , gamma(std::tgamma(alpha))
        , step(step_for(0.8 * error))
      {
        const int first_fast = std::ceil(std::log(8.) / step);
        modes = compressed(modes_below(first_fast), 0.15 * error);
        for (int k = first_fast;; ++k)
          {
            const RealMode fast = mode(k);
            const double share =
              fast.weight * std::exp(-fast.rate * youngest) * std::pow(youngest, alpha);
            if (fast.rate * youngest > 1. && share < 0.15 * error)
              break;
            modes.push_back(fast);
          }
      }

      /** The relative error has the period `step` in log(age), so it peaks near the two ends. */
      double
      largest_error() const
      {
        const double span = std::min(1. + 1.5 * step, -std::log(youngest));
        const int points = std::ceil(12. * span / step) + 1.;
        double largest = 0.;
        for (int i = 0; i <= points; ++i)
          {
            const double factor = std::exp(span * i / points);
            for (const double age : {youngest * factor, 1. / factor})
              largest = std::max(largest, std::abs(sum_at(modes, age) * std::pow(age, alpha) - 1.));
          }
        return largest;
      }

      const std::vector<RealMode> &
      get_modes() const
      {
        return modes;
      }

    private:
      /** By Poisson's formula the error is 2 |Gamma(alpha + 2 pi i / step)| / Gamma(alpha). */
      double
      step_for(const double error) const
      {
        const double level = std::log(2. * std::sqrt(2. * M_PI) / (gamma * error));
        double frequency = 2.;
        for (unsigned int i = 0; i < 8; ++i)
          frequency = std::max(2., (level + (alpha - 0.5) * std::log(frequency)) * 2. / M_PI);
        // With few bits in the step, its multiples are exact.
        return std::floor(4096. * 2. * M_PI / frequency) / 4096.;
      }

      RealMode
      mode(const int k) const
      {
        const double rate = std::exp(k * step);
        return {rate, step * std::pow(rate, alpha) / gamma};
      }

      /** The infinitely many that are linear in age to round-off are summed into one. */
      std::vector<RealMode>
      modes_below(const int end) const
      {
        const int last_linear = std::floor(std::log(1e-9) / step);
        const auto [rate, weight] = mode(last_linear);
        const double share = -std::expm1(-alpha * step);
        std::vector<RealMode> slow{
          {rate * share / -std::expm1(-(1. + alpha) * step), weight / share}};
        for (int k = last_linear + 1; k < end; ++k)
          slow.push_back(mode(k));
        return slow;
      }

      static std::vector<RealMode>
      compressed(const std::vector<RealMode> &slow, const double error)
      {
        for (unsigned int n = 1; n < std::min<std::size_t>(slow.size(), 16); ++n)
          {
            std::vector<RealMode> few = gauss_modes(slow, n);
            if (std::abs(sum_at(few, 1.) - sum_at(slow, 1.)) <= error)
              return few;
          }
        return slow;
      }

      double alpha;
      double youngest;
      double gamma;
      double step;
      std::vector<RealMode> modes;
    };

    class CaputoKernel : public Kernel
    {
    public:
      CaputoKernel(const double alpha, const double youngest_age, const double oldest_age)
        : alpha(alpha)
        , factor(1. / std::tgamma(1. - alpha))
        , youngest_age(youngest_age)
        , oldest_age(std::max(youngest_age, oldest_age))
      {
      }

      void
      moments(double /*time*/,
              const std::vector<AgeInterval> &intervals,
              const unsigned int degree,
              std::vector<Moments> &result) const override
      {
        result.resize(intervals.size());
        for (std::size_t i = 0; i < intervals.size(); ++i)
          result[i] = intervals[i].length > 0. ? moments_of(intervals[i], degree) : Moments{};
      }

      std::optional<ExponentialSum>
      exponentials(const double tolerance) const override
      {
        if (!(youngest_age > 0. && tolerance > 0.))
          return std::nullopt;

        const double scale = factor * std::pow(oldest_age, -alpha);
        for (const double share : {1., 0.7, 0.4, 0.1})
          {
            const PowerLawRule rule(alpha, youngest_age / oldest_age, share * tolerance);
            if (rule.largest_error() > 0.97 * tolerance)
              continue;

            ExponentialSum sum{{}, youngest_age};
            for (const auto &[rate, weight] : rule.get_modes())
              sum.modes.push_back({rate / oldest_age, weight * scale});
            return sum;
          }
        return std::nullopt;
      }

    private:
      /**
       * With x = length / oldest and q = 1 - x, the integrals F_m of (1 - x s)^-alpha s^m obey
       * m F_(m-1) = q^(1 - alpha) + x (m + 1 - alpha) F_m. That is stable downwards, from a series
       * in x; where the series is slow, it is stable enough upwards.
       */
      Moments
      moments_of(const AgeInterval &interval, const unsigned int degree) const
      {
        const double beta = 1. - alpha;
        const double oldest = interval.youngest + interval.length;
        const double x = interval.length / oldest;
        const double exponent = beta * std::log(interval.youngest / oldest);
        const double end_term = std::exp(exponent);

        Moments result{};
        if (x > 0.7)
          {
            result[0] = -std::expm1(exponent) / (x * beta);
            for (unsigned int m = 1; m <= degree; ++m)
              result[m] = (m * result[m - 1] - end_term) / (x * (m + beta));
          }
        else
          {
            double term = 1.;
            for (unsigned int k = 0; term > 1e-17; ++k)
              {
                result[degree] += term / (degree + k + 1);
                term *= x * (alpha + k) / (k + 1);
              }
            for (unsigned int m = degree; m > 0; --m)
              result[m - 1] = (end_term + x * (m + beta) * result[m]) / m;
          }

        const double scale = factor * interval.length * std::pow(oldest, -alpha);
        for (double &moment : result)
          moment *= scale;
        return result;
      }

      double alpha;
      double factor;
      double youngest_age;
      double oldest_age;
    };
  } // namespace

  std::unique_ptr<Kernel>
  make_caputo_kernel(const double alpha, const double youngest_age, const double oldest_age)
  {
    return std::make_unique<CaputoKernel>(alpha, youngest_age, oldest_age);
  }
} // namespace hereditas
