#include <hereditas/base/format.h>
#include <hereditas/output/convergence_table.h>
#include <hereditas/output/plot.h>

#include <cmath>
#include <cstdio>
#include <functional>

#include "plot_text.h"

namespace hereditas
{
  namespace
  {
    using Cells = std::vector<std::string>;
    using Format = std::function<std::string(double)>;

    constexpr std::array norm_names = {"L2", "H1", "max"};

    /** One row of a table, in the order of the columns of convergence.csv. */
    Cells
    cells_of(const ConvergenceTable &table,
             const std::size_t level,
             const Format &format_size,
             const Format &format_order,
             const std::string &missing)
    {
      const ConvergenceTable::Row &row = table.rows[level];
      const ConvergenceTable::Figures orders = table.orders(level);
      Cells cells{std::to_string(level), std::to_string(row.cells), std::to_string(row.degree),
                  std::to_string(row.unknowns), format_size(row.step)};
      for (std::size_t norm = 0; norm < orders.size(); ++norm)
        {
          cells.push_back(std::isfinite(row.errors[norm]) ? format_size(row.errors[norm]) :
                          std::isinf(row.errors[norm])    ? "inf" :
                                                            missing);
          cells.push_back(std::isfinite(orders[norm]) ? format_order(orders[norm]) : missing);
        }
      return cells;
    }

    std::string
    joined(const Cells &cells, const std::string &separator)
    {
      std::string line = cells.front();
      for (std::size_t i = 1; i < cells.size(); ++i)
        line += separator + cells[i];
      return line;
    }

    std::string
    aligned(Cells cells)
    {
      constexpr std::array<std::size_t, 11> widths{5, 8, 6, 9, 10, 10, 6, 10, 6, 10, 6};
      for (std::size_t i = 0; i < cells.size(); ++i)
        cells[i].insert(0, widths[i] - std::min(widths[i], cells[i].size()), ' ');
      return joined(cells, " ");
    }

    std::string
    with_decimals(const double value, const std::chars_format format, const int decimals)
    {
      std::array<char, 32> text{};
      return {text.data(),
              std::to_chars(text.data(), text.data() + text.size(), value, format, decimals).ptr};
    }

    std::string
    size_text(const double value)
    {
      return with_decimals(value, std::chars_format::scientific, 3);
    }

    std::string
    order_text(const double value)
    {
      return with_decimals(value, std::chars_format::fixed, 2);
    }

    std::string
    latex_size(const double value)
    {
      const std::string text = size_text(value);
      const std::size_t e = text.find('e');
      return "$" + text.substr(0, e) + "\\times10^{" +
             std::to_string(std::stoi(text.substr(e + 1))) + "}$";
    }

    /** Letters that LaTeX knows without a package stay; other characters appear as [U+03B1]. */
    std::string
    to_latex(const std::string &text)
    {
      static const std::map<char32_t, std::string> commands = {
        {'\\', "\\textbackslash{}"}, {'^', "\\textasciicircum{}"}, {'~', "\\textasciitilde{}"},
        {'<', "\\textless{}"},       {'>', "\\textgreater{}"},     {'|', "\\textbar{}"},
        {'"', "\\texttt{\\char34}"}, {'`', "\\textasciigrave{}"},  {'-', "-{}"}};
      const auto is_one_of = [](const char32_t code, const std::u32string_view set) {
        return set.find(code) != std::u32string_view::npos;
      };
      std::string latex;
      for (const auto &[code, bytes] : plotting::printable_characters(text))
        if (const auto command = commands.find(code); command != commands.end())
          latex += command->second;
        else if (is_one_of(code, U"#$%&_{}"))
          latex += "\\" + std::string(bytes);
        else if (code < 0x7F || (code >= 0xC0 && code <= 0xFF && !is_one_of(code, U"ÐÞðþ")))
          latex += bytes;
        else
          {
            std::array<char, 16> number{};
            std::snprintf(number.data(), number.size(), "[U+%04X]", static_cast<unsigned>(code));
            latex += number.data();
          }
      return latex;
    }

    /** A line a little below the @p errors, along which they would go like x^@p power. */
    Plot::Curve
    reference_slope(const Plot::Curve &errors, const double power)
    {
      const double first = errors.x[std::isfinite(errors.y.front()) ? 0 : 1];
      const double last = errors.x.back(), lowest = errors.y.back() / 2.;
      return {"order " + rounded_text(std::abs(power)),
              {first, last},
              {lowest * std::pow(first / last, power), lowest},
              false,
              true};
    }
  } // namespace

  ConvergenceTable::ConvergenceTable(const Problem &problem, std::string title)
    : title(std::move(title))
    , refine(problem.study.refine)
    , dimension(problem.dimension)
    , family(problem.element.family)
    , has_exact_solution(problem.equation.exact_solution.has_value())
    , end_time(problem.time.end_time)
  {
  }

  double
  ConvergenceTable::resolution(const std::size_t level) const
  {
    const Row &row = rows[level];
    return refine == Refinement::degree ? row.degree :
           refine == Refinement::time   ? 1. / row.step :
                                          std::pow(static_cast<double>(row.cells), 1. / dimension);
  }

  ConvergenceTable::Figures
  ConvergenceTable::orders(const std::size_t level) const
  {
    // The difference of two levels is mostly the error of the coarser one.
    const std::size_t shift = has_exact_solution ? 0 : 1;
    Figures result{NAN, NAN, NAN};
    for (std::size_t norm = 0; level > shift && norm < result.size(); ++norm)
      result[norm] = std::log(rows[level - 1].errors[norm] / rows[level].errors[norm]) /
                     std::log(resolution(level - shift) / resolution(level - shift - 1));
    return result;
  }

  std::string
  ConvergenceTable::caption() const
  {
    return (has_exact_solution ? "errors" : "differences from the level before") +
           (" at t = " + rounded_text(end_time)) + ", orders in the " +
           (refine == Refinement::degree ? "degree" :
            refine == Refinement::time   ? "step" :
            refine == Refinement::both   ? "cell size, with the step refined too" :
                                           "cell size");
  }

  std::string
  ConvergenceTable::heading() const
  {
    Cells cells{"level", "cells", "degree", "unknowns", "step"};
    for (const std::string norm : norm_names)
      cells.insert(cells.end(), {norm + (has_exact_solution ? " error" : " change"), "order"});
    return "Convergence of " + name(family) + ": " + caption() + "\n" + aligned(cells);
  }

  std::string
  ConvergenceTable::line(const std::size_t level) const
  {
    return aligned(cells_of(*this, level, size_text, order_text, "-"));
  }

  std::string
  ConvergenceTable::csv() const
  {
    std::string text = "level,cells,degree,unknowns,step,"
                       "error_l2,order_l2,error_h1,order_h1,error_max,order_max\n";
    for (std::size_t level = 0; level < rows.size(); ++level)
      text += joined(cells_of(*this, level, exact_text, exact_text, ""), ",") + "\n";
    return text;
  }

  std::string
  ConvergenceTable::latex() const
  {
    std::string text = "\\begin{table}\n\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}\n"
                       "\\caption{" +
                       to_latex(title + ": " + caption()) +
                       ".}\n\\begin{tabular}{rrrrrrrrrrr}\n\\hline\n"
                       "level & cells & degree & unknowns & step & $L^2$ & order & $H^1$ & order & "
                       "$L^\\infty$ & order \\\\\n\\hline\n";
    const Format order = [](const double value) { return "$" + order_text(value) + "$"; };
    for (std::size_t level = 0; level < rows.size(); ++level)
      text += joined(cells_of(*this, level, latex_size, order, "--"), " & ") + " \\\\\n";
    return text + "\\hline\n\\end{tabular}\n\\end{table}\n";
  }

  std::string
  ConvergenceTable::svg() const
  {
    const bool by_degree = refine == Refinement::degree, by_step = refine == Refinement::time;
    Plot plot{title,
              {by_degree      ? "degree" :
               by_step        ? "step" :
               dimension == 1 ? "cells" :
               dimension == 2 ? "square root of the number of cells" :
                                "cube root of the number of cells",
               !by_degree},
              {has_exact_solution ? "error" : "difference from the level before", true},
              {}};
    for (std::size_t norm = 0; norm < norm_names.size(); ++norm)
      {
        Plot::Curve curve{norm_names[norm], {}, {}, true};
        for (std::size_t level = 0; level < rows.size(); ++level)
          {
            curve.x.push_back(by_step ? rows[level].step : resolution(level));
            curve.y.push_back(rows[level].errors[norm]);
          }
        plot.curves.push_back(std::move(curve));
      }

    // Theory gives the orders in space. Those in time depend on the smoothness of the solution.
    double drawn = 0.;
    for (unsigned int norm = 0; norm < 2 && !by_degree && rows.size() > 1; ++norm)
      {
        const double order = refine == Refinement::space ?
                               rows.back().degree + 1. - norm :
                               std::round(10. * orders(rows.size() - 1)[norm]) / 10.;
        if (std::isfinite(order) && order > 0. && order != drawn)
          plot.curves.push_back(reference_slope(plot.curves[norm], by_step ? order : -order));
        drawn = order;
      }
    return to_svg({plot});
  }
} // namespace hereditas
