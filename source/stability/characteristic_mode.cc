#include "characteristic_mode.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

/*
 * The roots of a stiff mode lie in a nearly vertical chain, and its rightmost may be the millionth
 * from the real axis, out of the reach of any collocation. So the plane is cut into rectangles, and
 * those are discarded in which Taylor's theorem leaves no room for a root right of the best so far.
 */
namespace hereditas::characteristic
{
  namespace
  {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    constexpr double infinity = std::numeric_limits<double>::infinity();
    constexpr double two_pi = 2. * M_PI;

    struct Interval
    {
      double lower;
      double upper;

      double
      middle() const
      {
        return (lower + upper) / 2.;
      }

      double
      radius() const
      {
        return (upper - lower) / 2.;
      }

      double
      distance(const double x) const
      {
        return std::max({lower - x, x - upper, 0.});
      }
    };

    /** The function f(s) = s + constant + sum_k factor_k exp(-s lag_k), with positive lags. */
    struct Quasipolynomial
    {
      Quasipolynomial(const Mode &mode, const std::vector<double> &lags)
        : constant(mode.present)
      {
        for (std::size_t k = 0; k < lags.size(); ++k)
          if (lags[k] == 0.)
            constant += mode.delayed[k];
          else if (mode.delayed[k] != 0.)
            {
              terms.push_back({mode.delayed[k], std::abs(mode.delayed[k]), lags[k]});
              longest_lag = std::max(longest_lag, lags[k]);
            }
      }

      /** The value and the derivative. */
      std::pair<Complex, Complex>
      at(const Complex s) const
      {
        Complex value = s + constant, slope = 1.;
        for (const Term &term : terms)
          {
            const Complex summand = term.factor * std::exp(-s * term.lag);
            value += summand;
            slope -= term.lag * summand;
          }
        return {value, slope};
      }

      /** Bounds on the sum over the delays and on its second derivative, right of @p left. */
      std::pair<double, double>
      bounds(const double left) const
      {
        double sum = 0., curvature = 0.;
        for (const Term &term : terms)
          {
            const double size = term.modulus * std::exp(-left * term.lag);
            sum += size;
            curvature += size * term.lag * term.lag;
          }
        return {sum, curvature};
      }

      /** Right of this, |s + constant| exceeds the sum over the delays. */
      double
      right_edge() const
      {
        Interval edge{-constant.real(), std::max(0., bounds(0.).first - constant.real())};
        for (double x = edge.middle(); !terms.empty() && edge.lower < x && x < edge.upper;
             x = edge.middle())
          (x + constant.real() < bounds(x).first ? edge.lower : edge.upper) = x;
        return terms.empty() ? edge.lower : edge.upper;
      }

      /** The least p with f(s + i p) = f(s) + i p; 0 if the lags are not in simple ratios. */
      double
      period() const
      {
        for (int parts = 1; parts <= 2000; ++parts)
          if (std::all_of(terms.begin(), terms.end(), [&](const Term &term) {
                const double multiple = parts * term.lag / longest_lag;
                return std::abs(multiple - std::round(multiple)) <= 4. * epsilon * multiple;
              }))
            return two_pi * parts / longest_lag;
        return 0.;
      }

      double
      scale() const
      {
        const double size = std::abs(constant) + bounds(0.).first;
        return terms.empty() ? size : std::min(size, 1. / longest_lag);
      }

      struct Term
      {
        Complex factor;
        double modulus;
        double lag;
      };

      Complex constant;
      std::vector<Term> terms;
      double longest_lag = 0.;
    };

    /**
     * Looks for roots of one function right of the best so far. With a period p, a rectangle stands
     * for all its copies moved by i p n, for whole n, on which the function is f + i p n.
     */
    class Search
    {
    public:
      Search(const Quasipolynomial &f, const Complex best)
        : best(best)
        , f(f)
        , period(f.period())
        , scale(f.scale())
      {
      }

      /** Whether the search ended within @p effort rectangles. */
      bool
      run(double right, const double effort)
      {
        for (double width = 1. / f.longest_lag; right > threshold(); right -= width, width *= 2.)
          {
            const double left = std::max(right - width, threshold());
            const double reach = f.bounds(left).first, axis = -f.constant.imag();
            const double height = period > 0. ? std::min(reach, period / 2.) : reach;
            pending = {{{left, right}, {axis - height, axis + height}}};
            while (!pending.empty())
              {
                if (++n_examined > effort && std::isfinite(best.real()))
                  return false;
                const Rectangle next = pending.back();
                pending.pop_back();
                examine(next);
              }
          }
        return true;
      }

      Complex best;
      double n_examined = 0.;

    private:
      struct Rectangle
      {
        Interval x;
        Interval y;
      };

      /** A root has to lie right of this to count as better. */
      double
      threshold() const
      {
        const double x = best.real();
        return std::isfinite(x) ? x + 1e-12 * (std::abs(x) + scale) : x;
      }

      void
      examine(Rectangle box)
      {
        box.x.lower = std::max(box.x.lower, threshold());
        const auto [reach, curvature] = f.bounds(box.x.lower);
        const double axis = -f.constant.imag();
        if (box.x.radius() <= 0. || std::hypot(box.x.distance(-f.constant.real()),
                                               box.y.distance(axis)) > reach * (1. + 1e-12))
          return;

        const double radius = std::hypot(box.x.radius(), box.y.radius());
        if (radius * f.longest_lag < 1.)
          {
            const std::optional<double> shift =
              copy_with_room(box, curvature * radius * radius / 2.);
            if (!shift)
              return;
            refine({box.x.middle(), box.y.middle()}, *shift);
            if (radius <= 4. * epsilon * (std::abs(box.x.lower) + std::abs(box.y.lower) + scale))
              return;
          }

        // The half that is further right, or nearer to the axis of the roots, is examined first.
        const bool wide = box.x.radius() > box.y.radius();
        Rectangle lower = box, upper = box;
        (wide ? lower.x : lower.y).upper = (wide ? upper.x : upper.y).lower =
          (wide ? box.x : box.y).middle();
        if (!wide && box.y.middle() > axis)
          std::swap(lower, upper);
        pending.insert(pending.end(), {lower, upper});
      }

      /** The shift p n of a copy on which the tangent of f comes within @p remainder of zero. */
      std::optional<double>
      copy_with_room(const Rectangle &box, const double remainder) const
      {
        const auto [value, slope] = f.at({box.x.middle(), box.y.middle()});
        if (slope == 0.)
          return 0.;
        // The tangent on copy n vanishes at the centre minus (offset + n * stride).
        const Complex offset = value / slope, stride = Complex(0., period) / slope;
        const double blur = remainder / std::abs(slope);
        Interval copies{-infinity, infinity};
        const auto confine = [&](const double start, const double step, const double room) {
          if (step == 0.)
            return std::abs(start) <= room;
          const double nearest = -start / step, spread = room / std::abs(step);
          copies = {std::max(copies.lower, std::ceil(nearest - spread)),
                    std::min(copies.upper, std::floor(nearest + spread))};
          return copies.lower <= copies.upper;
        };
        if (!confine(offset.real(), stride.real(), box.x.radius() + blur) ||
            !confine(offset.imag(), stride.imag(), box.y.radius() + blur))
          return std::nullopt;
        return period > 0. ? period * std::round(copies.middle()) : 0.;
      }

      /** Newton's method for a root near s + i shift. */
      void
      refine(Complex s, const double shift)
      {
        for (int iteration = 0; iteration < 8; ++iteration)
          {
            auto [value, slope] = f.at(s);
            value += Complex(0., shift);
            const double rounding = 4. * epsilon *
                                    (std::abs(s) + std::abs(f.constant) +
                                     f.bounds(s.real()).first * (1. + std::abs(s) * f.longest_lag));
            if (std::abs(value) <= rounding && std::isfinite(rounding))
              {
                if (s.real() > best.real())
                  best = s + Complex(0., shift);
                return;
              }
            s -= value / slope;
          }
      }

      const Quasipolynomial &f;
      double period;
      double scale;
      std::vector<Rectangle> pending;
    };
  } // namespace

  double
  Mode::feedback() const
  {
    double sum = 0.;
    for (const Complex factor : delayed)
      sum += std::abs(factor);
    return sum;
  }

  bool
  Mode::stable_for_every_lag() const
  {
    const double margin = present.real() - feedback();
    if (std::abs(margin) > 8. * epsilon * feedback())
      return margin > 0.;
    // Only s = -i Im(present) can be an imaginary root now, and no lag changes the equation at 0.
    Complex at_zero = present;
    for (const Complex factor : delayed)
      at_zero += factor;
    return present.imag() == 0. && at_zero.real() > 16. * epsilon * feedback();
  }

  double
  Mode::forward_euler_limit() const
  {
    // The largest h with |1 - h present| + h feedback <= 1.
    const double margin = present.real() - feedback(), widest = present.real() + feedback();
    return 2. / (present.imag() == 0. ? widest : widest + std::pow(present.imag(), 2) / margin);
  }

  std::vector<Mode::Crossing>
  Mode::crossings() const
  {
    std::vector<Crossing> result;
    const double square = std::norm(delayed.front()) - std::pow(present.real(), 2);
    for (const double sign : {-1., 1.})
      if (const double frequency = sign * std::sqrt(square) - present.imag();
          square >= 0. && frequency != 0. && delayed.front() != 0.)
        {
          const double phase = -std::arg(-(Complex(0., frequency) + present) / delayed.front());
          const double lag = phase / frequency;
          result.push_back({lag < 0. ? lag + two_pi / std::abs(frequency) : lag, frequency});
        }
    return result;
  }

  Root
  rightmost_root(const std::vector<Mode> &modes, const std::vector<double> &lags, double effort)
  {
    std::vector<std::pair<double, std::size_t>> edges;
    edges.reserve(modes.size());
    for (std::size_t m = 0; m < modes.size(); ++m)
      edges.emplace_back(Quasipolynomial(modes[m], lags).right_edge(), m);
    std::sort(edges.rbegin(), edges.rend());

    Root root{-infinity, -infinity, 0., 0};
    for (const auto &[edge, m] : edges)
      {
        if (edge <= root.value.real())
          break;
        const Quasipolynomial f(modes[m], lags);
        Complex best = -f.constant;
        if (!f.terms.empty())
          {
            Search search(f, root.value);
            if (!search.run(edge, std::max(effort / 4., 500.)))
              root.bound = std::max(root.bound, edge);
            effort -= search.n_examined;
            best = search.best;
          }
        if (best.real() > root.value.real())
          root = {best, std::max(root.bound, best.real()), f.scale(), m};
      }
    return root;
  }
} // namespace hereditas::characteristic
