#include "declarations.h"

#include <map>
#include <stdexcept>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    using Entries = std::vector<EntryDeclaration>;

    Entries
    operator+(Entries first, const Entries &second)
    {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    }

    Entries
    top_level_entries()
    {
      return {{"Dimension", "1", "The number of space dimensions: 1, 2 or 3."},
              {"Constants",
               "",
               "Names for numbers, usable in every formula and number: `a = 1.5, tau = a/3`. Each "
               "may use those before it.",
               {},
               Role::auxiliary}};
    }

    Entries
    mesh_entries()
    {
      return {{"Lower corner", "0",
               "The lower corner of the box: one number a direction, or one for all directions."},
              {"Upper corner", "1", "The upper corner of the box, in the same form."},
              {"Cells", "32", "The number of cells of the box, in the same form."},
              {"File",
               "",
               "A Gmsh `.msh` file to use instead of the box, relative to the file that sets it.",
               {},
               Role::path},
              {"Refinements", "0", "How often every cell is halved in each direction, 0 to 30."}};
    }

    Entries
    element_entries()
    {
      const std::vector<Choice> families{
        {"lagrange", Family::lagrange},   {"b-spline", Family::b_spline},
        {"bernstein", Family::bernstein}, {"c-bezier", Family::c_bezier},
        {"h-bezier", Family::h_bezier},   {"dual-bernstein", Family::dual_bernstein}};
      std::vector<std::string> degrees;
      for (const Choice &family : families)
        {
          const DegreeRange range = degree_range(static_cast<Family>(family.value));
          degrees.push_back(std::to_string(range.lowest) + " to " + std::to_string(range.highest) +
                            " for `" + family.word + "`");
        }

      return {
        {"Family", "lagrange",
         "The basis. Only `lagrange` and `bernstein` work on a mesh file. `b-spline` has "
         "degree - 1 continuous derivatives. `dual-bernstein` needs 1D, one cell, Dirichlet ends "
         "and constant coefficients.",
         families},
        {"Degree", "2", "The degree of the basis: " + joined(degrees, ", ") + "."},
        {"Shape parameter", "auto",
         "For `c-bezier` and `h-bezier`: a formula in the cell width `h`, such as `pi*h`, or one a "
         "direction with `;` between them. 0 gives polynomials; `auto` chooses from the problem."},
        {"Stabilization",
         "auto",
         "Streamline diffusion. `auto` applies it where convection dominates a cell.",
         {{"auto", Stabilization::automatic},
          {"none", Stabilization::none},
          {"supg", Stabilization::supg}}},
        {"Quadrature points", "auto",
         "Gauss points in each direction of a cell, 1 to 64, for matrices, loads and norms."}};
    }

    Entries
    coefficient_entries()
    {
      return {
        {"Diffusion", "0", "The coefficient a of this term, in x, y, z, t and `material`."},
        {"Velocity", "0",
         "The coefficient b, one formula a direction with `;` between them: `0.5 - y; x - 0.5`."},
        {"Reaction", "0", "The coefficient c."}};
    }

    Entries
    equation_entries()
    {
      return Entries{
               {"Time derivative order", "1",
                "The order alpha in (0, 1]. Below 1 it is the Caputo derivative from t = 0."}} +
             coefficient_entries() +
             Entries{
               {"Source", "0",
                "The right side f. It may also use `u`, `u_delayN` and `u_memoryN`. The word "
                "`manufactured` derives it from the exact solution."},
               {"Initial value", "",
                "u at t = 0. By default the history at t = 0, then the exact solution, then 0."},
               {"History", "",
                "u for t < 0. By default the initial value, constant in time, then the exact "
                "solution, then 0."},
               {"Exact solution", "", "If it is known, errors are measured against it."}};
    }

    Entries
    field_entries()
    {
      return {
        {"Equation", "",
         "Required. Two formulas and one `=`, as in `dt(u) = 0.1*laplace(u) + u*(1 - u(t - 1))`. "
         "A term `manufactured` is the source that makes the exact solutions hold."},
        {"Initial value", "",
         "The field at t = 0. By default the history at t = 0, then the exact solution, then 0."},
        {"History", "",
         "The field for t < 0. By default the initial value, constant in time, then the exact "
         "solution, then 0."},
        {"Exact solution", "", "If it is known, errors are measured against it."},
        {"Initial rate", "",
         "For orders above 1: the time derivative at t = 0. By default the slope of the history or "
         "of the exact solution."},
        {"Absolute tolerance", "", "By default that of the subsection Time."}};
    }

    Entries
    delay_entries()
    {
      return Entries{{"Lag", "", "Required. A formula in t that is never negative."}} +
             coefficient_entries();
    }

    Entries
    memory_entries()
    {
      return Entries{{"Kernel", "", "Required. A formula in `age`, and perhaps t."},
                     {"Window", "",
                      "The integral covers the ages 0 to Window and reaches into the history. "
                      "Without a window it covers the ages 0 to t."},
                     {"Method",
                      "auto",
                      "A sum of exponentials fitted to the kernel, or quadrature over the stored "
                      "past. `auto` takes the first where a fit meets the tolerance.",
                      {{"auto", MemoryMethod::automatic},
                       {"exponentials", MemoryMethod::exponentials},
                       {"stored", MemoryMethod::stored}}}} +
             coefficient_entries();
    }

    Entries
    boundary_entries()
    {
      return {
        {"Type",
         "dirichlet",
         "`dirichlet`: u = Value. `neumann`: q = Value. `robin`: q + Coefficient u = Value. "
         "Here q is the whole diffusive flux a du/dn, delayed and remembered parts included.",
         {{"dirichlet", BoundaryType::dirichlet},
          {"neumann", BoundaryType::neumann},
          {"robin", BoundaryType::robin}}},
        {"Value", "0",
         "A formula in x, y, z, t and `material`; with Field subsections also in the fields and "
         "their past. The word `exact` derives it from the exact solution."},
        {"Coefficient", "0", "For `robin`: a formula in the same variables."}};
    }

    Entries
    boundary_part_entries()
    {
      return boundary_entries() +
             Entries{
               {"Where", "",
                "A condition in x, y, z, such as `x > 0`, that selects faces by their centres: "
                "among those with this id or, if the mesh lacks the id, among all."}};
    }

    Entries
    time_entries()
    {
      return {
        {"End time", "1", "The run goes from t = 0 to this time."},
        {"Scheme",
         "bdf",
         "The time scheme. A time derivative order below 1 needs `bdf` or `l1`.",
         {{"bdf", Scheme::bdf},
          {"crank-nicolson", Scheme::crank_nicolson},
          {"backward-euler", Scheme::backward_euler},
          {"forward-euler", Scheme::forward_euler},
          {"l1", Scheme::l1}}},
        {"Step", "auto", "A number fixes the step size; `auto` adapts it to the tolerances."},
        {"Order", "auto", "1 to 5 fixes the order of `bdf`."},
        {"Relative tolerance", "1e-6", "The error allowed relative to the solution; below 1."},
        {"Absolute tolerance", "auto",
         "The error allowed where the solution is small; `auto` follows the scale of the solution "
         "and the data. One of the two tolerances may be 0."},
        {"Maximum step", "", "An upper bound on the adaptive step size."},
        {"Resolved from", "auto",
         "For a time derivative order below 1: the tolerance holds from this long after the start "
         "and each restart."},
        {"Start",
         "ramp",
         "How `bdf` gets its first values: from short steps, or from a history that joins the "
         "solution smoothly. `history` needs a fixed Order and a time derivative order of 1.",
         {{"ramp", Start::ramp}, {"history", Start::history}}},
        {"Source rule",
         "mean",
         "Where `crank-nicolson` reads the source: at both ends of a step, or in its middle.",
         {{"mean", SourceRule::mean}, {"midpoint", SourceRule::midpoint}}},
        {"Track breakpoints",
         "true",
         "Whether steps land on pulses in the data, and where lags and windows bring back a kink "
         "or a jump.",
         {{"true", true}, {"false", false}}}};
    }

    Entries
    solver_entries()
    {
      return {{"Method",
               "auto",
               "A factorisation, or a Krylov method with algebraic multigrid. `auto` chooses from "
               "the dimension and size of the problem.",
               {{"auto", SolverChoice::automatic},
                {"direct", SolverChoice::direct},
                {"multigrid", SolverChoice::multigrid}}}};
    }

    Entries
    output_entries()
    {
      return {
        {"Directory",
         "",
         "Relative to the working directory. By default `output/` and the name of the "
         "parameter file without its extension.",
         {},
         Role::path},
        {"Times", "",
         "The output times, with `,` between them. The end time is always one; later ones are "
         "dropped with a warning."},
        {"Interval", "",
         "The spacing of the output times, instead of Times. With neither there are 50 even "
         "frames."},
        {"Probes", "",
         "Points at which the solution is recorded at every step: `0.5, 0.5; 0.25, 0.75`."},
        {"Format",
         "vtu",
         "The format of the field files. The CSV files are always written.",
         {{"vtu", true}, {"none", false}},
         Role::auxiliary}};
    }

    Entries
    study_entries()
    {
      return {{"Refine",
               "none",
               "What each level refines. `time` halves a fixed step and otherwise tightens the "
               "tolerances.",
               {{"none", Refinement::none},
                {"space", Refinement::space},
                {"time", Refinement::time},
                {"both", Refinement::both},
                {"degree", Refinement::degree}}},
              {"Levels", "4", "The number of levels, 2 to 20."}};
    }

    Entries
    checkpoint_entries()
    {
      return {
        {"Interval",
         "600",
         "Seconds of wall time between checkpoints. With 0, only an interrupted run writes one.",
         {},
         Role::auxiliary}};
    }
  } // namespace

  const std::vector<SectionDeclaration> &
  declarations()
  {
    static const std::vector<SectionDeclaration> table{
      {"", "Entries outside every subsection.", top_level_entries()},
      {"Mesh", "The domain: a box of equal cells, or a mesh file.", mesh_entries()},
      {"Element", "The finite element space.", element_entries()},
      {"Field NAME",
       "One unknown function and its equation. The name is made of letters, digits and `_`, and "
       "its letter case counts. A file has Field subsections or the subsection Equation.",
       field_entries()},
      {"Field NAME/Boundary",
       "As at the top level. A field with no Boundary subsection of either kind takes the "
       "top-level ones.",
       boundary_entries()},
      {"Field NAME/Boundary N", "As at the top level.", boundary_part_entries()},
      {"Equation",
       "The shorthand for one field u: `D_t^alpha u + L u + delay terms + memory terms = f`, where "
       "every term has its own "
       "operator `L u = -div(a grad u) + b . grad u + c u`. The diffusion given here must not be "
       "negative; that of a delay or memory term may be.",
       equation_entries()},
      {"Equation/Delay N",
       "The term `L u(t - lag)`, for any whole numbers N. In the source, `u_delayN` is "
       "`u(t - lag)`.",
       delay_entries()},
      {"Equation/Memory N",
       "The integral of `K(age) L u(t - age)` over the age, for any whole numbers N. In the "
       "source, `u_memoryN` is the integral of `K(age) u(t - age)`.",
       memory_entries()},
      {"Boundary", "Every part of the boundary that has no subsection of its own.",
       boundary_entries()},
      {"Boundary N",
       "The part with the id N. On a box, 0 to 5 are the sides x-, x+, y-, y+, z-, z+; in a mesh "
       "file, N is the physical tag. Nothing is inherited from the subsection Boundary.",
       boundary_part_entries()},
      {"Time", "The time interval and the steps through it.", time_entries()},
      {"Solver", "The linear systems.", solver_entries()},
      {"Output", "What a run writes. It never changes the solution.", output_entries()},
      {"Convergence study", "Solves on several levels and reports the observed orders.",
       study_entries()},
      {"Checkpoint", "The saved state from which `--resume` carries on.", checkpoint_entries()}};
    return table;
  }

  DegreeRange
  degree_range(const Family family)
  {
    static const std::map<Family, DegreeRange> ranges{
      {Family::lagrange, {1, 20}}, {Family::b_spline, {1, 10}}, {Family::bernstein, {1, 20}},
      {Family::c_bezier, {2, 10}}, {Family::h_bezier, {2, 10}}, {Family::dual_bernstein, {2, 20}}};
    return ranges.at(family);
  }

  std::vector<std::string>
  EntryDeclaration::words() const
  {
    std::vector<std::string> result;
    result.reserve(choices.size());
    for (const Choice &choice : choices)
      result.push_back(choice.word);
    return result;
  }

  bool
  SectionDeclaration::is_numbered() const
  {
    return path.size() > 2 && path.compare(path.size() - 2, 2, " N") == 0;
  }

  bool
  SectionDeclaration::is_named() const
  {
    return path == "Field NAME";
  }

  bool
  SectionDeclaration::is_optional() const
  {
    return is_numbered() || starts_with(path, "Field NAME");
  }

  std::string
  SectionDeclaration::title() const
  {
    const std::size_t slash = path.rfind('/');
    return slash == std::string::npos ? path : path.substr(slash + 1);
  }

  bool
  SectionDeclaration::is_child_of(const SectionDeclaration &parent) const
  {
    return !path.empty() && path == (parent.path.empty() ? title() : parent.path + "/" + title());
  }

  const std::string &
  choice_word(const std::string &section, const std::string &entry, const int value)
  {
    for (const SectionDeclaration &declared_section : declarations())
      for (const EntryDeclaration &declared_entry : declared_section.entries)
        if (declared_section.path == section && declared_entry.name == entry)
          for (const Choice &choice : declared_entry.choices)
            if (choice.value == value)
              return choice.word;
    throw std::logic_error(section + "/" + entry + " has no such choice");
  }
} // namespace hereditas::input
