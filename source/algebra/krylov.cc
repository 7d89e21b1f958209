#include <hereditas/algebra/krylov.h>
#include <hereditas/base/dense_matrix.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    /** Makes @p v orthogonal to the @p basis, and returns its components followed by its new norm.
     */
    std::vector<double>
    orthogonalize(const std::vector<OwnedVector> &basis,
                  const LinearMap &inner_product,
                  OwnedVector &v)
    {
      std::vector<double> components(basis.size() + 1, 0.);
      OwnedVector weighted;
      // Classical Gram-Schmidt needs a second round to be accurate.
      for (int round = 0; round < 2; ++round)
        {
          inner_product(v, weighted);
          const std::vector<double> products = dot(basis, {&weighted}).front();
          for (std::size_t j = 0; j < basis.size(); ++j)
            {
              add(v, -products[j], basis[j]);
              components[j] += products[j];
            }
        }
      inner_product(v, weighted);
      components.back() = std::sqrt(std::max(0., dot(v, weighted)));
      return components;
    }
  } // namespace

  bool
  KrylovMethod::conjugate_gradients(const OwnedVector &right_hand_side, OwnedVector &x) const
  {
    x.assign(right_hand_side.size(), 0.);
    OwnedVector residual = right_hand_side, error, direction, image;
    preconditioner(residual, error);
    direction = error;
    double energy = dot(residual, error), bound = 0.;
    if (energy == 0.)
      return !confirms || confirms(residual, 0.);
    for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
      {
        matrix(direction, image);
        const double length = energy / dot(direction, image);
        if (!(length > 0.) || !std::isfinite(length))
          return false;
        add(x, length, direction);
        add(residual, -length, image);
        preconditioner(residual, error);
        const double previous = std::exchange(energy, dot(residual, error));
        scale_and_add(direction, energy / previous, error);
        // The size of the solution soon settles.
        if ((iteration & (iteration + 1)) == 0)
          bound = accuracy.bound(layout.norm(x));
        // A long step shows that the preconditioner understates the error.
        if (std::max(length, 1.) * layout.norm(error) <= bound &&
            (!confirms || confirms(residual, layout.norm(x))))
          {
            add(x, std::min(length, 1.), error);
            return true;
          }
      }
    return false;
  }

  bool
  KrylovMethod::solve(const bool symmetric,
                      const OwnedVector &right_hand_side,
                      OwnedVector &x) const
  {
    if (!symmetric)
      return gmres(right_hand_side, x);
    unsigned int n_products = 0;
    KrylovMethod counted = *this;
    counted.matrix = [&](const OwnedVector &v, OwnedVector &image) {
      ++n_products;
      matrix(v, image);
    };
    // Conjugate gradients stop early on a matrix that is not definite.
    return counted.conjugate_gradients(right_hand_side, x) ||
           (n_products < max_iterations && gmres(right_hand_side, x));
  }

  OwnedVector
  patternless_vector(const Layout &layout)
  {
    OwnedVector result(layout.n_owned());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = std::sin(0.7 + std::pow(layout.global_indices()[i], 2));
    return result;
  }

  std::vector<std::complex<double>>
  ritz_values(const Layout &layout,
              const LinearMap &map,
              const LinearMap &inner_product,
              const unsigned int n_steps)
  {
    OwnedVector v;
    map(patternless_vector(layout), v);

    std::vector<OwnedVector> basis;
    std::vector<std::vector<double>> columns;
    double length = orthogonalize(basis, inner_product, v).back();
    double largest = 0.;
    // A remainder at the accuracy of the solves within the map is only their noise.
    while (basis.size() < n_steps && length > 1e-10 * largest)
      {
        scale(v, 1. / length);
        basis.push_back(v);
        map(basis.back(), v);
        columns.push_back(orthogonalize(basis, inner_product, v));
        length = columns.back().back();
        for (const double entry : columns.back())
          largest = std::max(largest, std::abs(entry));
      }

    const std::size_t n = columns.size();
    dense::Matrix hessenberg(n, n);
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < std::min(n, j + 2); ++i)
        hessenberg(i, j) = columns[j][i];
    return dense::eigenvalues(std::move(hessenberg));
  }
} // namespace hereditas
