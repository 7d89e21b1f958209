#include <hereditas/base/format.h>
#include <hereditas/output/convergence_table.h>

#include <algorithm>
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

    /** The columns that all fields share. */
    constexpr std::ptrdiff_t n_level_columns = 5;

    std::string
    kind_of_figures(const bool has_exact_solution)
    {
      return has_exact_solution ? "errors" : "differences from the level before";
    }

    /** One row of the table of a @p field, in the order of the columns of convergence.csv. */
    Cells
    cells_of(const ConvergenceTable &table,
             const std::size_t level,
             const std::size_t field,
             const Format &format_size,
             const Format &format_order,
             const std::string &missing)
    {
      const ConvergenceTable::Row &row = table.rows[level];
      const ConvergenceTable::Figures errors = row.errors[field],
                                      orders = table.orders(level, field);
      Cells cells{std::to_string(level), std::to_string(row.cells), std::to_string(row.degree),
                  std::to_string(row.unknowns), format_size(row.step)};
      for (std::size_t norm = 0; norm < orders.size(); ++norm)
        {
          cells.push_back(std::isfinite(errors[norm]) ? format_size(errors[norm]) :
                          std::isinf(errors[norm])    ? "inf" :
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
    , end_time(problem.time.end_time)
  {
    if (problem.fields.empty())
      fields.push_back({"", problem.equation.exact_solution.has_value()});
    for (const FieldSettings &field : problem.fields)
      fields.push_back({field.name, field.exact_solution.has_value()});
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
  ConvergenceTable::orders(const std::size_t level, const std::size_t field) const
  {
    // The difference of two levels is mostly the error of the coarser one.
    const std::size_t shift = fields[field].has_exact_solution ? 0 : 1;
    Figures result{NAN, NAN, NAN};
    for (std::size_t norm = 0; level > shift && norm < result.size(); ++norm)
      result[norm] =
        std::log(rows[level - 1].errors[field][norm] / rows[level].errors[field][norm]) /
        std::log(resolution(level - shift) / resolution(level - shift - 1));
    return result;
  }

  std::string
  ConvergenceTable::caption(const std::string &what) const
  {
    return what + (" at t = " + rounded_text(end_time)) + ", orders in the " +
           (refine == Refinement::degree ? "degree" :
            refine == Refinement::time   ? "step" :
            refine == Refinement::both   ? "cell size, with the step refined too" :
                                           "cell size");
  }

  std::string
  ConvergenceTable::title_of(const std::size_t field) const
  {
    return fields[field].name.empty() ? title : title + ", field " + fields[field].name;
  }

  std::string
  ConvergenceTable::name_cell(std::string text) const
  {
    if (fields.front().name.empty())
      return "";
    std::size_t width = std::string_view("field").size();
    for (const Field &field : fields)
      width = std::max(width, field.name.size());
    text.resize(width + 1, ' ');
    return text;
  }

  std::string
  ConvergenceTable::heading() const
  {
    Cells inexact;
    for (const Field &field : fields)
      if (!field.has_exact_solution)
        inexact.push_back(field.name);
    const bool any_exact = inexact.size() < fields.size();
    std::string what = kind_of_figures(any_exact);
    if (any_exact && !inexact.empty())
      what += " (for " + joined(inexact, ", ") + ": " + kind_of_figures(false) + ")";

    Cells cells{"level", "cells", "degree", "unknowns", "step"};
    for (const std::string norm : norm_names)
      cells.insert(cells.end(), {norm + (any_exact ? " error" : " change"), "order"});
    return "Convergence of " + name(family) + ": " + caption(what) + "\n" + name_cell("field") +
           aligned(cells);
  }

  std::string
  ConvergenceTable::lines(const std::size_t level) const
  {
    Cells lines;
    for (std::size_t f = 0; f < fields.size(); ++f)
      lines.push_back(name_cell(fields[f].name) +
                      aligned(cells_of(*this, level, f, size_text, order_text, "-")));
    return joined(lines, "\n");
  }

  std::string
  ConvergenceTable::csv() const
  {
    std::string text = "level,cells,degree,unknowns,step";
    for (const Field &field : fields)
      for (const char *column :
           {"error_l2", "order_l2", "error_h1", "order_h1", "error_max", "order_max"})
        text += "," + field.name + (field.name.empty() ? "" : "_") + column;
    for (std::size_t level = 0; level < rows.size(); ++level)
      {
        Cells row;
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            const Cells cells = cells_of(*this, level, f, exact_text, exact_text, "");
            row.insert(row.end(), cells.begin() + (f == 0 ? 0 : n_level_columns), cells.end());
          }
        text += "\n" + joined(row, ",");
      }
    return text + "\n";
  }

  std::string
  ConvergenceTable::latex() const
  {
    Cells tables;
    for (std::size_t f = 0; f < fields.size(); ++f)
      tables.push_back(latex_of(f));
    return joined(tables, "\n");
  }

  std::string
  ConvergenceTable::latex_of(const std::size_t field) const
  {
    std::string text = "\\begin{table}\n\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}\n"
                       "\\caption{" +
                       to_latex(title_of(field) + ": " +
                                caption(kind_of_figures(fields[field].has_exact_solution))) +
                       ".}\n\\begin{tabular}{rrrrrrrrrrr}\n\\hline\n"
                       "level & cells & degree & unknowns & step & $L^2$ & order & $H^1$ & order & "
                       "$L^\\infty$ & order \\\\\n\\hline\n";
    const Format order = [](const double value) { return "$" + order_text(value) + "$"; };
    for (std::size_t level = 0; level < rows.size(); ++level)
      text += joined(cells_of(*this, level, field, latex_size, order, "--"), " & ") + " \\\\\n";
    return text + "\\hline\n\\end{tabular}\n\\end{table}\n";
  }

  std::string
  ConvergenceTable::svg() const
  {
    std::vector<Plot> plots(fields.size());
    for (std::size_t f = 0; f < fields.size(); ++f)
      plots[f] = plot_of(f);
    return to_svg(plots);
  }

  Plot
  ConvergenceTable::plot_of(const std::size_t field) const
  {
    const bool by_degree = refine == Refinement::degree, by_step = refine == Refinement::time;
    Plot plot{
      title_of(field),
      {by_degree      ? "degree" :
       by_step        ? "step" :
       dimension == 1 ? "cells" :
       dimension == 2 ? "square root of the number of cells" :
                        "cube root of the number of cells",
       !by_degree},
      {fields[field].has_exact_solution ? "error" : "difference from the level before", true},
      {}};
    for (std::size_t norm = 0; norm < norm_names.size(); ++norm)
      {
        Plot::Curve curve{norm_names[norm], {}, {}, true};
        for (std::size_t level = 0; level < rows.size(); ++level)
          {
            curve.x.push_back(by_step ? rows[level].step : resolution(level));
            curve.y.push_back(rows[level].errors[field][norm]);
          }
        plot.curves.push_back(std::move(curve));
      }

    // Theory gives the orders in space. Those in time depend on the smoothness of the solution.
    double drawn = 0.;
    for (unsigned int norm = 0; norm < 2 && !by_degree && rows.size() > 1; ++norm)
      {
        const double order = refine == Refinement::space ?
                               rows.back().degree + 1. - norm :
                               std::round(10. * orders(rows.size() - 1, field)[norm]) / 10.;
        if (std::isfinite(order) && order > 0. && order != drawn)
          plot.curves.push_back(reference_slope(plot.curves[norm], by_step ? order : -order));
        drawn = order;
      }
    return plot;
  }
} // namespace hereditas
