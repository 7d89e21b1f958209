#pragma once

#include <hereditas/space/cell_loop.h>

namespace hereditas
{
  /**
   * The streamline-upwind Petrov-Galerkin test functions v + tau b . grad v, for the instantaneous
   * velocity b. With the cell's length h along the flow and Pe = |b| h / (2 degree diffusion),
   * tau = h / (2 degree |b|) times 1 - 1/Pe where Pe > 1 (`auto`) or coth Pe - 1/Pe (`supg`).
   */
  class Streamline
  {
  public:
    Streamline(Coefficients coefficients, const ElementSettings &element);

    /** Whether it changes any test function at the points of @p cells, at any time of the run. */
    bool
    acts_on(const CellLoop &cells, double end_time) const;

    bool
    depends_on(Variable variable) const;
    bool
    depends_on_position() const;

    /** The components of tau b in reference coordinates, at the points of the @p batch. */
    void
    evaluate(CellBatch &batch, double time, std::array<std::vector<double>, 3> &shift) const;

  private:
    double
    upwind_share(double peclet) const;

    Coefficients coefficients;
    Stabilization mode;
    double degree;
  };
} // namespace hereditas
