#include <hereditas/base/mpi.h>
#include <hereditas/space/streamline.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  Streamline::Streamline(Coefficients coefficients, const ElementSettings &element)
    : coefficients(std::move(coefficients))
    , mode(element.stabilization)
    , degree(element.degree)
  {
  }

  bool
  Streamline::depends_on(const Variable variable) const
  {
    return coefficients.diffusion.depends_on(variable) ||
           std::any_of(coefficients.velocity.begin(), coefficients.velocity.end(),
                       [&](const Expression &b) { return b.depends_on(variable); });
  }

  bool
  Streamline::depends_on_position() const
  {
    return depends_on(variables::x) || depends_on(variables::y) || depends_on(variables::z) ||
           depends_on(variables::material);
  }

  bool
  Streamline::acts_on(const CellLoop &cells, const double end_time) const
  {
    if (mode == Stabilization::none ||
        std::all_of(coefficients.velocity.begin(), coefficients.velocity.end(),
                    [](const Expression &b) { return b.is_zero(); }))
      return false;
    const unsigned int n_times = depends_on(variables::t) ? 32 : 1;
    bool acts = false;
    std::array<std::vector<double>, 3> shift;
    cells.run(1, [&](CellBatch &batch) {
      for (unsigned int i = 0; i < n_times && !acts; ++i)
        {
          // Uneven times, which a periodic flow cannot dodge.
          evaluate(batch, end_time * std::pow((i + 0.9) / n_times, 1.7), shift);
          for (const std::vector<double> &component : shift)
            acts = acts || std::any_of(component.begin(), component.end(),
                                       [](const double s) { return s != 0.; });
        }
    });
    return mpi::max(acts ? 1. : 0.) > 0.;
  }

  double
  Streamline::upwind_share(const double peclet) const
  {
    double share = std::max(0., 1. - 1. / peclet);
    if (mode == Stabilization::supg)
      share = peclet < 1e-3 ? peclet / 3. : 1. / std::tanh(peclet) - 1. / peclet;
    // The Laplacian of a polynomial grows like degree^2 times its gradient. Beyond this bound the
    // stabilised diffusion term would lose its sign.
    return std::min(share, 8. * peclet / (degree * degree));
  }

  void
  Streamline::evaluate(CellBatch &batch,
                       const double time,
                       std::array<std::vector<double>, 3> &shift) const
  {
    const Arguments now = Arguments().set(variables::t, time);
    std::vector<double> diffusion;
    batch.evaluate(coefficients.diffusion, now, diffusion);
    for (unsigned int d = 0; d < 3; ++d)
      batch.evaluate(coefficients.velocity[d], now, shift[d]);

    for (std::size_t point = 0; point < batch.size(); ++point)
      {
        const Point velocity{shift[0][point], shift[1][point], shift[2][point]};
        const Point reference = multiply(batch.inverse_jacobian(point), velocity);
        // Cells crossed in unit time: |b| / h.
        const double rate = std::sqrt(dot(reference, reference));
        double tau = 0.;
        if (rate > 0.)
          {
            const double peclet =
              diffusion[point] > 0. ?
                dot(velocity, velocity) / (2. * degree * rate * diffusion[point]) :
                INFINITY;
            tau = upwind_share(peclet) / (2. * degree * rate);
          }
        for (unsigned int a = 0; a < 3; ++a)
          shift[a][point] = tau * reference[a];
      }
  }
} // namespace hereditas
