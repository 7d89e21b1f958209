#pragma once

#include <hereditas/expression/bounds.h>
#include <hereditas/input/problem.h>

namespace hereditas::model
{
  /** Where formulas are tried out. A mesh file is read only for one that varies in space. */
  class Domain
  {
  public:
    explicit Domain(const Problem &problem)
      : problem(problem)
    {
    }

    /** A box around the domain. */
    std::array<Interval, 3>
    box();

    /** The values of @p formula at some points of the domain, at each of the @p times. */
    std::vector<double>
    values(const Expression &formula, const std::vector<double> &times);

    /** The same at times from 0 to the end time. */
    std::vector<double>
    values(const Expression &formula);

  private:
    void
    find_points();

    void
    add_point(const Point &point, double material);

    const Problem &problem;
    std::array<Interval, 3> sides{};
    std::array<std::vector<double>, 3> coordinates;
    std::vector<double> materials;
  };

  /** The @p n th of a sequence that fills (0, 1) evenly, and is unrelated to that of another @p
   * row. */
  double
  scattered(std::size_t n, std::size_t row);
} // namespace hereditas::model
