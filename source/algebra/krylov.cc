#include <hereditas/algebra/dense.h>
#include <hereditas/algebra/krylov.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    /** Makes @p v orthogonal to the @p basis, and returns its components followed by its new norm.
     */
    std::vector<double>
    orthogonalize(const std::vector<Vector> &basis, const LinearMap &inner_product, Vector &v)
    {
      std::vector<double> components(basis.size() + 1, 0.);
      Vector weighted;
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

    /** The least-squares problem of GMRES, kept triangular by Givens rotations. */
    class HessenbergSystem
    {
    public:
      explicit HessenbergSystem(const double residual)
        : right_hand_side{residual}
      {
      }

      /** Returns the new residual. */
      double
      append(std::vector<double> column)
      {
        const std::size_t k = columns.size();
        for (std::size_t j = 0; j < k; ++j)
          rotate(rotations[j], column[j], column[j + 1]);
        rotations.push_back(std::polar(1., -std::atan2(column[k + 1], column[k])));
        rotate(rotations[k], column[k], column[k + 1]);
        right_hand_side.push_back(0.);
        rotate(rotations[k], right_hand_side[k], right_hand_side[k + 1]);
        columns.push_back(std::move(column));
        return std::abs(right_hand_side.back());
      }

      std::vector<double>
      solve() const
      {
        std::vector<double> y(right_hand_side.begin(), right_hand_side.end() - 1);
        for (std::size_t j = y.size(); j-- > 0;)
          {
            y[j] /= columns[j][j];
            for (std::size_t i = 0; i < j; ++i)
              y[i] -= columns[j][i] * y[j];
          }
        return y;
      }

    private:
      static void
      rotate(const std::complex<double> rotation, double &a, double &b)
      {
        const std::complex<double> rotated = rotation * std::complex<double>(a, b);
        a = rotated.real();
        b = rotated.imag();
      }

      std::vector<std::vector<double>> columns;
      std::vector<std::complex<double>> rotations;
      std::vector<double> right_hand_side;
    };
  } // namespace

  bool
  KrylovMethod::conjugate_gradients(const Vector &right_hand_side, Vector &x) const
  {
    x.assign(right_hand_side.size(), 0.);
    Vector residual = right_hand_side, error, direction, image;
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
  KrylovMethod::gmres(const Vector &right_hand_side, Vector &x) const
  {
    constexpr std::size_t restart = 40;
    const LinearMap euclidean = [](const Vector &v, Vector &result) { result = v; };
    const double to_norm = 1. / std::sqrt(static_cast<double>(layout.n_global()));
    x.assign(right_hand_side.size(), 0.);
    Vector image = right_hand_side, v;
    double bound = 0.;
    for (unsigned int iteration = 0; iteration < max_iterations;)
      {
        preconditioner(image, v);
        double length = std::sqrt(dot(v, v));
        if (iteration == 0)
          bound = std::min(accuracy.bound(length * to_norm), 0.3 * length * to_norm);
        if (length == 0.)
          return !confirms || confirms(image, layout.norm(x));
        HessenbergSystem system(length);
        std::vector<Vector> basis;
        double error = 0.;
        do
          {
            scale(v, 1. / length);
            basis.push_back(v);
            matrix(v, image);
            preconditioner(image, v);
            std::vector<double> column = orthogonalize(basis, euclidean, v);
            length = column.back();
            error = system.append(std::move(column)) * to_norm;
            ++iteration;
          }
        while (error > bound && basis.size() < restart && iteration < max_iterations);

        const std::vector<double> y = system.solve();
        for (std::size_t j = 0; j < y.size(); ++j)
          add(x, y[j], basis[j]);
        if (!std::isfinite(error))
          return false;
        // An unstable preconditioner makes the first guess at the solution's size far too large.
        const double size = layout.norm(x);
        const bool small = error <= bound && error <= 2. * accuracy.bound(size);
        if (small && !confirms)
          return true;
        matrix(x, image);
        scale_and_add(image, -1., right_hand_side);
        if (small && confirms(image, size))
          return true;
        if (error <= bound)
          bound = std::min(accuracy.bound(size), 0.1 * error);
      }
    return false;
  }

  bool
  KrylovMethod::solve(const bool symmetric, const Vector &right_hand_side, Vector &x) const
  {
    if (!symmetric)
      return gmres(right_hand_side, x);
    unsigned int n_products = 0;
    KrylovMethod counted = *this;
    counted.matrix = [&](const Vector &v, Vector &image) {
      ++n_products;
      matrix(v, image);
    };
    // Conjugate gradients stop early on a matrix that is not definite.
    return counted.conjugate_gradients(right_hand_side, x) ||
           (n_products < max_iterations && gmres(right_hand_side, x));
  }

  Vector
  patternless_vector(const Layout &layout)
  {
    Vector result(layout.n_owned());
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
    Vector v;
    map(patternless_vector(layout), v);

    std::vector<Vector> basis;
    std::vector<std::vector<double>> columns;
    double length = orthogonalize(basis, inner_product, v).back();
    double largest = 0.;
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
    std::vector<double> hessenberg(n * n, 0.);
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < std::min(n, j + 2); ++i)
        hessenberg[i * n + j] = columns[j][i];
    return dense::eigenvalues(hessenberg, n);
  }
} // namespace hereditas
