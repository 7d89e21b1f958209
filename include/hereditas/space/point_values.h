#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /** Evaluates finite element functions at fixed points. All ranks get all values. */
  class PointValues
  {
  public:
    /** Throws InputError, which starts with @p origin, for a point outside the domain. */
    PointValues(const Space &space,
                const std::vector<Point> &points,
                const std::string &origin = "");

    std::vector<double>
    operator()(const Combination &coefficients) const;

    std::vector<double>
    operator()(const OwnedVector &coefficients) const
    {
      return (*this)(Combination(coefficients));
    }

  private:
    /** A shape function that does not vanish at a point. */
    struct Contribution
    {
      std::size_t point;
      int index;
      double weight;
    };

    std::size_t n_points;

    /** Those of the unknowns that this rank owns. */
    std::vector<Contribution> contributions;
  };
} // namespace hereditas
