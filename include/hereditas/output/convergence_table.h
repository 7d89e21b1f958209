#pragma once

#include <hereditas/input/problem.h>
#include <hereditas/output/plot.h>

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

      /** For each field. Without an exact solution, of the difference from the level before. */
      std::vector<Figures> errors;
    };

    /** The @p title is plain text. */
    ConvergenceTable(const Problem &problem, std::string title);

    /** The p for which the errors fall like resolution()^-p from the level before. */
    Figures
    orders(std::size_t level, std::size_t field) const;

    /** For the terminal, where a level has a line for each field. */
    std::string
    heading() const;
    std::string
    lines(std::size_t level) const;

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

    /** Says that the figures are @p what. */
    std::string
    caption(const std::string &what) const;

    /** The title, and the name of the @p field unless it is that of the shorthand. */
    std::string
    title_of(std::size_t field) const;

    /** @p text in the terminal's column of names, which the shorthand lacks. */
    std::string
    name_cell(std::string text) const;

    std::string
    latex_of(std::size_t field) const;
    Plot
    plot_of(std::size_t field) const;

    struct Field
    {
      /** Empty for the shorthand. */
      std::string name;
      bool has_exact_solution;
    };

    std::string title;
    Refinement refine;
    unsigned int dimension;
    Family family;
    std::vector<Field> fields;
    double end_time;
  };
} // namespace hereditas
