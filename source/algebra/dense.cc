#include <hereditas/algebra/dense.h>
#include <hereditas/base/lapack.h>

#include <algorithm>
#include <array>

#include "simd.h"

namespace hereditas::dense
{
  namespace
  {
    constexpr std::size_t widest_narrow = 4 * simd::width;

    /** Each row of the product stays in registers. The rows of @p b fill @p n_lanes lanes. */
    template <std::size_t n_lanes>
    HEREDITAS_VECTORIZED void
    multiply_narrow(const std::size_t rows,
                    const std::size_t columns,
                    const std::size_t inner,
                    const double *a,
                    const double *b,
                    double *c)
    {
      std::array<double, n_lanes * simd::width> spill{};
      for (std::size_t row = 0; row < rows; ++row)
        {
          simd::Lanes sums[n_lanes] = {};
          for (std::size_t k = 0; k < inner; ++k)
            for (std::size_t l = 0; l < n_lanes; ++l)
              sums[l] += a[row * inner + k] * simd::lanes(b)[k * n_lanes + l];
          // The filling runs on into the next rows, which are written later.
          const bool fits = (rows - row) * columns >= spill.size();
          for (std::size_t l = 0; l < n_lanes; ++l)
            simd::lanes(fits ? c + row * columns : spill.data())[l] = sums[l];
          if (!fits)
            std::copy_n(spill.begin(), columns, c + row * columns);
        }
    }
  } // namespace

  void
  multiply(const std::size_t rows,
           const std::size_t columns,
           const std::size_t inner,
           const double *a,
           const Form form_a,
           const double *b,
           const Form form_b,
           double *c,
           const double keep)
  {
    // BLAS takes several times as long on the tables of elements of low degree.
    if (form_a == Form::plain && keep == 0. && std::max(columns, inner) <= widest_narrow)
      {
        const std::size_t n_lanes = (columns + simd::width - 1) / simd::width;
        std::array<double, widest_narrow * widest_narrow> filled{};
        for (std::size_t k = 0; k < inner; ++k)
          for (std::size_t j = 0; j < columns; ++j)
            filled[k * n_lanes * simd::width + j] =
              form_b == Form::plain ? b[k * columns + j] : b[j * inner + k];
        static const std::array kernels = {multiply_narrow<1>, multiply_narrow<2>,
                                           multiply_narrow<3>, multiply_narrow<4>};
        return kernels.at(n_lanes - 1)(rows, columns, inner, a, filled.data(), c);
      }

    // BLAS stores by columns, so it is asked for the transposed product.
    const int m = columns, n = rows, k = inner;
    const bool plain_a = form_a == Form::plain, plain_b = form_b == Form::plain;
    const double one = 1.;
    dgemm_(plain_b ? "N" : "T", plain_a ? "N" : "T", &m, &n, &k, &one, b, plain_b ? &m : &k, a,
           plain_a ? &k : &n, &keep, c, &m);
  }
} // namespace hereditas::dense
