#include <hereditas/kernel/kernel.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    using Result = std::array<std::complex<double>, max_moment + 1>;

    /** Integration by parts is stable downwards below this |z|, and upwards above it. */
    constexpr double series_radius = 3.5;
    constexpr unsigned int most_terms = 24;

    /** The highest moment is the sum of series[k] (-z)^k. */
    constexpr auto series = [] {
      std::array<double, most_terms> coefficients{};
      long double coefficient = 1;
      for (unsigned int k = 0; k < most_terms; ++k)
        {
          coefficient /= max_moment + 1 + k;
          coefficients[k] = static_cast<double>(coefficient);
        }
      return coefficients;
    }();

    template <typename Number>
    Result
    downwards(const Number z, const double z_squared, const unsigned int degree)
    {
      const unsigned int terms = z_squared < 1e-4 ? 6 : z_squared < 0.25 ? 12 : most_terms;
      Number moment = 0.;
      for (unsigned int k = terms; k-- > 0;)
        moment = series[k] - z * moment;

      Result result{};
      for (unsigned int m = max_moment; m > 0; --m)
        {
          if (m <= degree)
            result[m] = moment;
          moment = (1. - z * moment) * (1. / m);
        }
      result[0] = moment;
      return result;
    }

    template <typename Number>
    Result
    upwards(const Number z, const unsigned int degree)
    {
      const Number reciprocal = 1. / z;
      // Underflow is slow in exp, and changes nothing here.
      Number moment = std::real(z) > 50. ? reciprocal : (1. - std::exp(-z)) * reciprocal;

      Result result{};
      result[0] = moment;
      for (unsigned int m = 1; m <= degree; ++m)
        result[m] = moment = (1. - static_cast<double>(m) * moment) * reciprocal;
      return result;
    }

    template <typename Number>
    Result
    by_recurrence(const Number z, const unsigned int degree)
    {
      const double z_squared = std::norm(z);
      return z_squared < series_radius * series_radius ? downwards(z, z_squared, degree) :
                                                         upwards(z, degree);
    }
  } // namespace

  Result
  exponential_moments(const std::complex<double> z, const unsigned int degree)
  {
    return z.imag() == 0. ? by_recurrence(z.real(), degree) : by_recurrence(z, degree);
  }
} // namespace hereditas
