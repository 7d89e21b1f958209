#pragma once

#include <hereditas/input/problem.h>

#include <cstdint>

namespace hereditas
{
  /** The errors and observed orders of a convergence study, in each form that a study writes. */
  class ConvergenceTable
  {
  public:
    /** In the L2, H1 and maximum norms. NaN stands for a value that does not exist. */
    using Figures = std::array<double, 3>;

    struct Row
    {
      std::uint64_t cells;
      unsigned int degree;
      std::uint64_t unknowns;

      /** The mean, if steps are adaptive. */
      double step;

      /** Without an exact solution, of the difference from the level before. */
      Figures errors;
    };

    /** The @p title is plain text. */
    ConvergenceTable(const Problem &problem, std::string title);

    /** The p for which the errors fall like resolution()^-p from the level before. */
    Figures
    orders(std::size_t level) const;

    /** For the terminal. */
    std::string
    heading() const;
    std::string
    line(std::size_t level) const;

    std::string
    csv() const;
    std::string
    latex() const;
    std::string
    svg() const;

    std::vector<Row> rows;

  private:
    /** The degree, the steps in a unit of time, or the cells in one direction. */
    double
    resolution(std::size_t level) const;

    std::string
    caption() const;

    std::string title;
    Refinement refine;
    unsigned int dimension;
    Family family;
    bool has_exact_solution;
    double end_time;
  };
} // namespace hereditas
