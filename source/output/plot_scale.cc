#include "plot_scale.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace hereditas::plotting
{
  namespace
  {
    /** The least of 1, 2 and 5 times a power of ten that is at least @p length. */
    long double
    round_up(const long double length)
    {
      const long double power = std::pow(10.L, std::floor(std::log10(length)));
      for (const int factor : {1, 2, 5})
        if (factor * power >= length)
          return factor * power;
      return 10 * power;
    }

    std::string
    with_minus_sign(const std::string &number)
    {
      return number.front() == '-' ? "\u2212" + number.substr(1) : number;
    }

    std::string
    fixed_text(const long double value, const int decimals)
    {
      std::array<char, 64> text{};
      std::snprintf(text.data(), text.size(), "%.*Lf", std::max(decimals, 0), value);
      return with_minus_sign(text.data());
    }

    int
    decade(const long double value)
    {
      return static_cast<int>(std::floor(std::log10(value) + 1e-9L));
    }
  } // namespace

  Scale::Scale(const double lowest,
               const double highest,
               const bool logarithmic,
               const double margin)
    : logarithmic(logarithmic)
    , start(0)
    , end(1)
  {
    if (lowest <= highest)
      {
        start = logarithmic ? std::log10(Real(lowest)) : lowest;
        end = logarithmic ? std::log10(Real(highest)) : highest;
      }

    // Differences as small as rounding errors are not worth showing.
    const Real size = logarithmic ? 1 : std::max(std::abs(start), std::abs(end));
    const Real padding = end - start > 1e-10L * size ? margin * (end - start) :
                         logarithmic || size == 0    ? 1 :
                                                       size / 10;
    start -= padding;
    end += padding;

    if (!logarithmic)
      add_even_ticks(start, end);
    else if (end - start < 0.75L)
      add_even_ticks(std::pow(10.L, start), std::pow(10.L, end));
    else
      add_decade_ticks();
  }

  double
  Scale::position(const Real value) const
  {
    return static_cast<double>(((logarithmic ? std::log10(value) : value) - start) / (end - start));
  }

  void
  Scale::add_tick(const Real value, std::string label, std::string exponent)
  {
    if (const double place = position(value); place > -1e-6 && place < 1. + 1e-6)
      ticks.push_back({place, std::move(label), std::move(exponent)});
  }

  void
  Scale::add_even_ticks(const Real lowest, const Real highest)
  {
    const int magnitude = decade(std::max(std::abs(lowest), std::abs(highest)));
    const int power = magnitude > 5 || magnitude < -3 ? magnitude : 0;
    const bool long_labels = power != 0 || magnitude - decade(highest - lowest) > 3;
    const Real spacing = round_up((highest - lowest) / (long_labels ? 5 : 8));
    for (long long i = std::llround(lowest / spacing); i <= std::llround(highest / spacing); ++i)
      {
        const Real value = i * spacing;
        const std::string digits =
          fixed_text(value / std::pow(10.L, power), power - decade(spacing));
        if (i == 0)
          add_tick(value, "0");
        else if (power == 0)
          add_tick(value, digits);
        else
          add_tick(value, digits + "\u00D710", fixed_text(power, 0));
      }
  }

  void
  Scale::add_decade_ticks()
  {
    const Real n_decades = end - start;
    const auto stride = static_cast<int>(std::lround(round_up(std::max(n_decades / 10, 1.L))));
    const bool label_within = n_decades < 2.2L;
    const bool plain = start >= -3 && end < 5;
    for (auto power = static_cast<int>(std::floor(start)); power <= end + 1; ++power)
      for (int factor = 1; factor < (n_decades < 8 ? 10 : 2); ++factor)
        {
          const Real value = factor * std::pow(10.L, power);
          const bool labelled =
            factor == 1 ? power % stride == 0 : label_within && (factor == 2 || factor == 5);
          if (labelled && plain)
            add_tick(value, fixed_text(value, -power));
          else if (labelled)
            add_tick(value, factor == 1 ? "10" : std::to_string(factor) + "\u00D710",
                     fixed_text(power, 0));
          else if (stride <= 5)
            add_tick(value);
        }
  }
} // namespace hereditas::plotting
