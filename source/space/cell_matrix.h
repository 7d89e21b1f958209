#pragma once

#include <hereditas/model/model.h>
#include <hereditas/space/streamline.h>

namespace hereditas
{
  /** The matrix of a Form on the cells of one batch after another. */
  class CellMatrix
  {
  public:
    CellMatrix(const Form &form, unsigned int dimension, const Streamline *streamline);

    unsigned int
    derivative_order() const;

    bool
    symmetric() const;

    bool
    depends_on_position() const;

    void
    reinit(CellBatch &batch, const Arguments &arguments);

    /** By rows, for cell @p c of the batch. */
    const std::vector<double> &
    compute(const CellBatch &batch, std::size_t c);

  private:
    /** A formula, and its values at the points of the batch unless it is zero. */
    struct Coefficient
    {
      double
      operator[](const std::size_t point) const
      {
        return values.empty() ? 0. : values[point];
      }

      Expression formula;
      std::vector<double> values;
    };

    using Coefficient3 = std::array<Coefficient, 3>;

    static Point
    at(const Coefficient3 &vector, std::size_t point);

    /** The diffusion times the identity, plus the tensor. */
    Matrix3
    conductivity(std::size_t point) const;

    void
    add_row(std::vector<double> &target,
            std::size_t q,
            double factor,
            const std::vector<double> &table) const;

    /** Adds @p direction . grad to the trial functions at one point. */
    void
    add_derivative(const CellBatch &batch, std::size_t q, double factor, const Point &direction);

    void
    add_product(const CellBatch &batch, const std::vector<double> &test_functions);

    /** b . grad u + c u. */
    void
    add_lower_order_terms(const CellBatch &batch);

    /** Minus the divergence of the flux, which the upwind part of the test function sees. */
    void
    add_strong_flux(const CellBatch &batch);

    /** (flux, grad v). */
    void
    add_weak_flux(const CellBatch &batch);

    const unsigned int dimension;
    const Streamline *streamline;
    bool has_flux = false, has_tensor = false, has_drift = false, convects = false;

    Coefficient diffusion, reaction;
    Coefficient3 velocity, drift;
    std::array<Coefficient3, 3> tensor;

    /** The factors of u and of grad u in the divergence of the flux. */
    Coefficient divergence_of_drift;
    Coefficient3 slope;

    /** All of the above that are not zero. */
    std::vector<Coefficient *> in_use;
    std::array<std::vector<double>, 3> shift;

    // Of the current cell: its functions, its first point, and tables as in ShapeTable.
    std::size_t n = 0;
    std::size_t first = 0;
    std::vector<double> test, trial, result;
  };
} // namespace hereditas
