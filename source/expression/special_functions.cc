#include "special_functions.h"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/polygamma.hpp>

#include <cmath>

namespace hereditas::symbolic
{
  namespace
  {
    namespace policies = boost::math::policies;

    /** The branch of a formula that is not taken is evaluated too, and must not throw. */
    using Quiet = policies::policy<policies::domain_error<policies::ignore_error>,
                                   policies::pole_error<policies::ignore_error>,
                                   policies::overflow_error<policies::ignore_error>,
                                   policies::evaluation_error<policies::ignore_error>,
                                   policies::rounding_error<policies::ignore_error>>;
  } // namespace

  double
  bessel_j(const double order, const double x)
  {
    if (!(std::abs(order) <= max_function_order) || !std::isfinite(x))
      return not_a_number;
    return boost::math::cyl_bessel_j(order, x, Quiet());
  }

  double
  polygamma(const int n, const double x)
  {
    return std::isfinite(x) ? boost::math::polygamma(n, x, Quiet()) : not_a_number;
  }
} // namespace hereditas::symbolic
