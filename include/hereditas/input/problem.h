#pragma once

#include <hereditas/base/point.h>
#include <hereditas/expression/expression.h>

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hereditas
{
  struct MeshSettings
  {
    Point lower_corner{0., 0., 0.};
    Point upper_corner{1., 1., 1.};
    std::array<unsigned int, 3> cells{32, 32, 32};

    /** An absolute path to a Gmsh file; empty for a box. */
    std::filesystem::path file;

    unsigned int refinements = 0;

    /** The cells of a box in one direction, after refinement. */
    unsigned int
    refined_cells(const unsigned int direction) const
    {
      return cells[direction] << refinements;
    }

    double
    cell_width(const unsigned int direction) const
    {
      return (upper_corner[direction] - lower_corner[direction]) / refined_cells(direction);
    }
  };

  enum class Family
  {
    lagrange,
    b_spline,
    bernstein,
    c_bezier,
    h_bezier,
    dual_bernstein
  };

  enum class Stabilization
  {
    automatic,
    none,
    supg
  };

  struct ElementSettings
  {
    Family family = Family::lagrange;
    unsigned int degree = 2;

    /** One formula in h for each direction; empty for `auto`. Zero is the polynomial limit. */
    std::vector<Expression> shape_parameter;

    Stabilization stabilization = Stabilization::automatic;

    /** Gauss points in each direction of a cell, for matrices, loads and norms; empty for `auto`.
     */
    std::optional<unsigned int> quadrature_points;
  };

  /** The coefficients of L u = -div(diffusion grad u) + velocity . grad u + reaction u. */
  struct Coefficients
  {
    Expression diffusion;
    std::array<Expression, 3> velocity;
    Expression reaction;
  };

  struct DelayTerm
  {
    /** The N of "Delay N". */
    unsigned int number = 1;
    Expression lag;
    Coefficients coefficients;
  };

  enum class MemoryMethod
  {
    automatic,
    exponentials,
    stored
  };

  struct MemoryTerm
  {
    /** The N of "Memory N". */
    unsigned int number = 1;
    Expression kernel;
    std::optional<double> window;
    MemoryMethod method = MemoryMethod::automatic;
    Coefficients coefficients;
  };

  /** The words `manufactured` and `exact`, and all defaults, are already replaced by formulas. */
  struct Equation
  {
    /** The order alpha of the time derivative. */
    double order = 1.;
    Coefficients coefficients;
    Expression source;
    bool source_is_manufactured = false;

    /** Free of t. */
    Expression initial_value;
    Expression history;
    std::optional<Expression> exact_solution;
    std::vector<DelayTerm> delays;
    std::vector<MemoryTerm> memories;
  };

  enum class BoundaryType
  {
    dirichlet,
    neumann,
    robin
  };

  struct BoundaryPart
  {
    /** Empty for the part that takes every face that no other part takes. */
    std::optional<unsigned int> id;

    /**
     * Selects the faces at whose centre it is not zero: among those with this id if the mesh has
     * the id, otherwise among all, and then before the other parts.
     */
    std::optional<Expression> where;

    BoundaryType type = BoundaryType::dirichlet;
    Expression value;
    Expression coefficient;

    /** Where the subsection starts. */
    std::string origin;
  };

  /** A formula that may use the fields and the operators. make_model() parses it. */
  struct WrittenFormula
  {
    std::string text;

    /** Reads like "case.prm:12: Field u/Equation". */
    std::string origin;
  };

  struct FieldBoundary
  {
    /** Its `value` and `coefficient` are not used. */
    BoundaryPart part;

    WrittenFormula value{"0", ""};
    WrittenFormula coefficient{"0", ""};
  };

  /** A `subsection Field`. An entry that was not given is empty. */
  struct FieldSettings
  {
    std::string name;

    /** Where the subsection starts. */
    std::string origin;

    WrittenFormula equation;

    /** Formulas in position and t. */
    std::optional<Expression> initial_value;
    std::optional<Expression> history;
    std::optional<Expression> exact_solution;
    std::optional<Expression> initial_rate;

    std::optional<double> absolute_tolerance;

    /** Its own parts, or else the top-level ones. The first is the one without an id. */
    std::vector<FieldBoundary> boundary{FieldBoundary{}};
    bool has_own_boundary = false;
  };

  enum class Scheme
  {
    bdf,
    crank_nicolson,
    backward_euler,
    forward_euler,
    l1
  };

  /** How `bdf` gets its first values: from short steps, or from a history that joins smoothly. */
  enum class Start
  {
    ramp,
    history
  };

  /** Where `crank-nicolson` reads the source: the mean over both ends of a step, or its middle. */
  enum class SourceRule
  {
    mean,
    midpoint
  };

  /**
   * The `absolute_tolerance` that stands for `auto`: it follows the scale of the problem. This is
   * the double next to 1e-9, so code that computes with the default gets what it got in release
   * 1.0, and code that assigns 1e-9 is obeyed.
   */
  constexpr double automatic_tolerance = 1.0000000000000003e-9;

  struct TimeSettings
  {
    double end_time = 1.;
    Scheme scheme = Scheme::bdf;
    std::optional<double> step;
    std::optional<unsigned int> order;
    double relative_tolerance = 1e-6;
    double absolute_tolerance = automatic_tolerance;
    std::optional<double> maximum_step;

    /** For order < 1: the tolerance holds from this long after the start and each restart. */
    std::optional<double> resolved_from;

    Start start = Start::ramp;
    SourceRule source_rule = SourceRule::mean;
    bool track_breakpoints = true;

    bool
    absolute_tolerance_is_automatic() const
    {
      return absolute_tolerance == automatic_tolerance;
    }
  };

  enum class SolverChoice
  {
    automatic,
    direct,
    multigrid
  };

  struct OutputSettings
  {
    std::filesystem::path directory;

    /** Increasing and positive; the last is the end time. */
    std::vector<double> times;

    std::vector<Point> probes;
    bool write_vtu = true;
  };

  enum class Refinement
  {
    none,
    space,
    time,
    both,
    degree
  };

  struct StudySettings
  {
    Refinement refine = Refinement::none;
    unsigned int levels = 4;
  };

  /** A parameter file, read and checked. */
  struct Problem
  {
    /** As it was named to the reader. */
    std::filesystem::path file;

    unsigned int dimension = 1;
    MeshSettings mesh;
    ElementSettings element;
    Equation equation;

    /** The first part is the one without an id. */
    std::vector<BoundaryPart> boundary{BoundaryPart{}};

    TimeSettings time;
    SolverChoice solver = SolverChoice::automatic;
    OutputSettings output;
    StudySettings study;

    /** Seconds of wall time between checkpoints; zero for none but on interruption. */
    double checkpoint_interval = 600.;

    /** The values of `Constants`. */
    std::map<std::string, double> constants;

    /** Every entry with the value used, as a parameter file that runs from any directory. */
    std::string used_parameters;

    /**
     * The parsed values of the entries that decide the solution and the rows of the output files,
     * as "Section/Entry" and a canonical text. A checkpoint fits a problem with the same ones.
     */
    std::map<std::string, std::string> signature;

    /** "case.prm:12: Time/Step" for "Time/Step"; without the line for an entry at its default. */
    std::string
    origin(const std::string &entry) const;

    /** The table behind origin(). */
    std::map<std::string, std::string> origins;

    /** The text of each "Section/Entry" as the user wrote it, or its default. */
    std::map<std::string, std::string> texts;

    /** What the reader left out of the input, one sentence each. warnings() includes them. */
    std::vector<std::string> notes;

    /** If there are any, they take the place of `equation` and `boundary`. */
    std::vector<FieldSettings> fields;
  };

  /** The word for a choice in a parameter file. */
  std::string
  name(Family family);
  std::string
  name(Scheme scheme);
} // namespace hereditas
