#include "cell_matrix.h"

#include <hereditas/algebra/dense.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  CellMatrix::CellMatrix(const Form &form,
                         const unsigned int dimension,
                         const Streamline *streamline)
    : dimension(dimension)
    , streamline(streamline)
  {
    const auto use = [this](Coefficient &coefficient, const Expression &formula) {
      coefficient.formula = formula;
      if (!formula.is_zero())
        in_use.push_back(&coefficient);
      return !formula.is_zero();
    };
    use(reaction, form.reaction);
    for (unsigned int i = 0; i < dimension; ++i)
      {
        convects = use(velocity[i], form.velocity[i]) || convects;
        has_drift = use(drift[i], form.drift[i]) || has_drift;
        for (unsigned int j = 0; j < dimension; ++j)
          has_tensor = use(tensor[i][j], form.tensor[i][j]) || has_tensor;
      }
    has_flux = use(diffusion, form.diffusion) || has_tensor || has_drift;
    if (streamline == nullptr || !has_flux)
      return;

    Expression divergence;
    for (unsigned int j = 0; j < dimension; ++j)
      {
        divergence = divergence + form.drift[j].derivative(variables::x + j);
        Expression sum = form.diffusion.derivative(variables::x + j) + form.drift[j];
        for (unsigned int i = 0; i < dimension; ++i)
          sum = sum + form.tensor[i][j].derivative(variables::x + i);
        use(slope[j], sum);
      }
    use(divergence_of_drift, divergence);
  }

  unsigned int
  CellMatrix::derivative_order() const
  {
    return streamline != nullptr ? (has_flux ? 2 : 1) : (has_flux || convects ? 1 : 0);
  }

  bool
  CellMatrix::symmetric() const
  {
    for (unsigned int i = 0; i < dimension; ++i)
      for (unsigned int j = 0; j < i; ++j)
        if (tensor[i][j].formula.graph() != tensor[j][i].formula.graph())
          return false;
    return !convects && !has_drift && streamline == nullptr;
  }

  bool
  CellMatrix::depends_on_position() const
  {
    const auto varies = [](const Coefficient *coefficient) {
      return coefficient->formula.depends_on_position() ||
             coefficient->formula.depends_on_solution();
    };
    return std::any_of(in_use.begin(), in_use.end(), varies) ||
           (streamline != nullptr && streamline->depends_on_position());
  }

  void
  CellMatrix::reinit(CellBatch &batch, const Arguments &arguments)
  {
    for (Coefficient *coefficient : in_use)
      {
        auto &[formula, values] = *coefficient;
        if (!formula.depends_on_solution())
          {
            batch.evaluate(formula, arguments, values);
            continue;
          }
        batch.sample(formula, arguments, values);
        std::replace_if(
          values.begin(), values.end(), [](const double c) { return !std::isfinite(c); }, 0.);
      }
    if (streamline != nullptr)
      streamline->evaluate(batch, arguments.value(variables::t), shift);
  }

  const std::vector<double> &
  CellMatrix::compute(const CellBatch &batch, const std::size_t c)
  {
    n = batch.shapes.n_functions;
    first = c * batch.n_points;
    result.assign(n * n, 0.);
    trial.assign(batch.n_points * n, 0.);
    if (convects || !reaction.values.empty())
      {
        add_lower_order_terms(batch);
        add_product(batch, batch.shapes.values);
      }
    if (streamline != nullptr)
      {
        if (has_flux)
          add_strong_flux(batch);
        test.assign(trial.size(), 0.);
        for (std::size_t q = 0; q < batch.n_points; ++q)
          for (unsigned int a = 0; a < dimension; ++a)
            add_row(test, q, shift[a][first + q], batch.shapes.gradients[a]);
        add_product(batch, test);
      }
    if (has_flux)
      add_weak_flux(batch);
    return result;
  }

  inline Point
  CellMatrix::at(const Coefficient3 &vector, const std::size_t point)
  {
    return {vector[0][point], vector[1][point], vector[2][point]};
  }

  inline Matrix3
  CellMatrix::conductivity(const std::size_t point) const
  {
    Matrix3 matrix{at(tensor[0], point), at(tensor[1], point), at(tensor[2], point)};
    for (unsigned int d = 0; d < dimension; ++d)
      matrix[d][d] += diffusion[point];
    return matrix;
  }

  inline void
  CellMatrix::add_row(std::vector<double> &target,
                      const std::size_t q,
                      const double factor,
                      const std::vector<double> &table) const
  {
    if (factor != 0.)
      for (std::size_t i = q * n; i < (q + 1) * n; ++i)
        target[i] += factor * table[i];
  }

  inline void
  CellMatrix::add_derivative(const CellBatch &batch,
                             const std::size_t q,
                             const double factor,
                             const Point &direction)
  {
    for (unsigned int a = 0; a < dimension; ++a)
      add_row(trial, q, factor * dot(batch.inverse_jacobian(first + q)[a], direction),
              batch.shapes.gradients[a]);
  }

  void
  CellMatrix::add_product(const CellBatch &batch, const std::vector<double> &test_functions)
  {
    dense::multiply(n, n, batch.n_points, test_functions.data(), dense::Form::transposed,
                    trial.data(), dense::Form::plain, result.data(), 1.);
  }

  void
  CellMatrix::add_lower_order_terms(const CellBatch &batch)
  {
    for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
      {
        const double weight = batch.weights()[point];
        add_row(trial, q, weight * reaction[point], batch.shapes.values);
        if (convects)
          add_derivative(batch, q, weight, at(velocity, point));
      }
  }

  void
  CellMatrix::add_strong_flux(const CellBatch &batch)
  {
    for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
      {
        const Matrix3 &inverse = batch.inverse_jacobian(point);
        const Matrix3 matrix = conductivity(point);
        const double weight = batch.weights()[point];
        for (unsigned int a = 0; a < dimension; ++a)
          for (unsigned int b = 0; b < dimension; ++b)
            add_row(trial, q, -weight * dot(inverse[a], multiply(matrix, inverse[b])),
                    batch.shapes.hessians[std::min(a, b)][std::max(a, b)]);
        Point direction = at(slope, point);
        for (unsigned int k = 0; !batch.bends().empty() && k < dimension; ++k)
          for (unsigned int i = 0; i < dimension; ++i)
            direction[k] -= dot(matrix[i], batch.bends()[point][k][i]);
        add_derivative(batch, q, -weight, direction);
        add_row(trial, q, -weight * divergence_of_drift[point], batch.shapes.values);
      }
  }

  void
  CellMatrix::add_weak_flux(const CellBatch &batch)
  {
    for (unsigned int a = 0; a < dimension; ++a)
      {
        std::fill(trial.begin(), trial.end(), 0.);
        for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
          {
            const Point &across = batch.inverse_jacobian(point)[a];
            const double weight = batch.weights()[point];
            add_derivative(batch, q, weight * diffusion[point], across);
            for (unsigned int i = 0; has_tensor && i < dimension; ++i)
              add_derivative(batch, q, weight * across[i], at(tensor[i], point));
            if (has_drift)
              add_row(trial, q, weight * dot(across, at(drift, point)), batch.shapes.values);
          }
        add_product(batch, batch.shapes.gradients[a]);
      }
  }
} // namespace hereditas
