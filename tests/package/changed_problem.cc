// A Problem that is changed in code is obeyed, although its texts still tell of the file.
#include <hereditas/base/error.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/run/program.h>
#include <hereditas/run/solve.h>

#include <cmath>
#include <fstream>

using namespace hereditas;

namespace
{
  const Expression x = Expression::variable(variables::x), t = Expression::variable(variables::t),
                   u = Expression::variable(variables::u);

  void
  require(const bool holds, const std::string &claim)
  {
    if (!holds)
      throw std::runtime_error("it is not true that " + claim);
  }

  Problem
  heat(const std::vector<std::string> &overrides = {})
  {
    std::vector<std::string> entries{"Mesh/Cells = 4",      "Equation/Diffusion = 0.1",
                                     "Equation/Source = 1", "Output/Probes = 0.3",
                                     "Output/Times = 0.5",  "Output/Directory = changed"};
    entries.insert(entries.end(), overrides.begin(), overrides.end());
    return parse_problem("set Dimension = 1", entries);
  }

  struct Outcome
  {
    unsigned int n_rows = 0;
    double last_probe = NAN;

    bool
    operator==(const Outcome &other) const
    {
      return n_rows == other.n_rows && std::abs(last_probe - other.last_probe) < 1e-12;
    }
  };

  Outcome
  outcome_of(const Problem &problem)
  {
    Log log(true);
    solve(problem, log);
    std::ifstream table(problem.output.directory / "probes.csv");
    Outcome outcome;
    std::string last_row;
    for (std::string row; std::getline(table, row); ++outcome.n_rows)
      last_row = row;
    outcome.last_probe = std::stod(last_row.substr(last_row.find(',') + 1));
    return outcome;
  }

  struct Change
  {
    std::vector<std::string> in_text;
    std::function<void(Problem &)> in_code;
  };

  const std::vector<Change> changes{
    {{"Equation/Source = t - u*u"}, [](Problem &p) { p.equation.source = t - u * u; }},
    {{"Equation/Diffusion = 1 + x"},
     [](Problem &p) { p.equation.coefficients.diffusion = 1. + x; }},
    {{"Equation/Velocity = 0.2"}, [](Problem &p) { p.equation.coefficients.velocity[0] = 0.2; }},
    {{"Equation/Time derivative order = 0.5"}, [](Problem &p) { p.equation.order = 0.5; }},
    {{"Equation/Initial value = x*(1 - x)"},
     [](Problem &p) { p.equation.initial_value = p.equation.history = x * (1. - x); }},
    {{"Equation/Delay 1/Lag = 0.3", "Equation/Delay 1/Reaction = 2"},
     [](Problem &p) {
       p.equation.delays.push_back({1, 0.3, {0., {}, 2.}});
     }},
    {{"Equation/Memory 1/Kernel = 1", "Equation/Memory 1/Reaction = 2"},
     [](Problem &p) {
       p.equation.memories.push_back({1, 1., {}, MemoryMethod::automatic, {0., {}, 2.}});
     }},
    {{"Mesh/Cells = 7"}, [](Problem &p) { p.mesh.cells[0] = 7; }},
    {{"Mesh/Refinements = 1"}, [](Problem &p) { p.mesh.refinements = 1; }},
    {{"Mesh/Upper corner = 2"}, [](Problem &p) { p.mesh.upper_corner[0] = 2.; }},
    {{"Element/Degree = 3"}, [](Problem &p) { p.element.degree = 3; }},
    {{"Element/Family = b-spline"}, [](Problem &p) { p.element.family = Family::b_spline; }},
    {{"Boundary/Value = t"}, [](Problem &p) { p.boundary[0].value = t; }},
    {{"Boundary 1/Type = robin", "Boundary 1/Coefficient = 2"},
     [](Problem &p) {
       p.boundary.push_back({1, {}, BoundaryType::robin, 0., 2., ""});
     }},
    {{"Time/Relative tolerance = 1e-3"}, [](Problem &p) { p.time.relative_tolerance = 1e-3; }},
    {{"Time/Absolute tolerance = 1e-3"}, [](Problem &p) { p.time.absolute_tolerance = 1e-3; }},
    {{"Time/Step = 0.1"}, [](Problem &p) { p.time.step = 0.1; }},
    {{"Time/End time = 2"}, [](Problem &p) { p.time.end_time = p.output.times.back() = 2.; }},
    {{"Output/Probes = 0.4"}, [](Problem &p) { p.output.probes[0][0] = 0.4; }}};

  void
  check_that_code_does_what_text_does()
  {
    const Outcome unchanged = outcome_of(heat());
    for (const Change &change : changes)
      {
        Problem problem = heat();
        change.in_code(problem);
        const Outcome outcome = outcome_of(problem);
        require(!(outcome == unchanged) && outcome == outcome_of(heat(change.in_text)),
                change.in_text[0] + " is obeyed when set in code");
      }
  }

  /** u = t x^2 solves u' - 2 u_xx = x^2 - 4 t on (0, 3), and quadratic elements hold it exactly. */
  void
  check_against_a_closed_form()
  {
    Problem problem = heat();
    problem.mesh.upper_corner[0] = 3.;
    problem.equation.coefficients.diffusion = 2.;
    problem.equation.source = x * x - 4. * t;
    problem.boundary[0].value = t * x * x;
    problem.output.probes[0][0] = 2.5;
    require(std::abs(outcome_of(problem).last_probe - 6.25) < 1e-5, "u(2.5, 1) is 6.25");
  }

  /** Whether resume() refuses the @p problem, and names the @p cause. */
  bool
  is_refused(const Problem &problem, const std::string &cause)
  {
    try
      {
        Log log(true);
        resume(problem, log);
        return false;
      }
    catch (const InputError &error)
      {
        return std::string(error.what()).find(cause) != std::string::npos;
      }
  }

  /** Leaves a checkpoint: the second frame cannot be written, since a directory has its name. */
  void
  stop_halfway(Problem problem)
  {
    const std::filesystem::path obstacle = problem.output.directory / "solution-00001.vtu";
    std::filesystem::remove_all(problem.output.directory);
    std::filesystem::create_directories(obstacle);
    problem.checkpoint_interval = 1e-9;
    try
      {
        outcome_of(problem);
      }
    catch (const RunError &)
      {
        std::filesystem::remove(obstacle);
      }
  }

  void
  check_that_runs_of_other_problems_are_not_resumed()
  {
    stop_halfway(heat());
    Problem problem;
    for (const Change &change : changes)
      {
        change.in_code(problem = heat());
        require(is_refused(problem, "another problem"),
                "a checkpoint is refused after setting in code " + change.in_text[0]);
      }
    Log log(true);
    resume(heat(), log);
    require(is_refused(problem, "no checkpoint"), "another problem's results are not taken over");

    stop_halfway(problem);
    require(is_refused(heat(), "another problem"), "the file's problem is another one");
    resume(problem, log);
  }
} // namespace

int
main()
{
  return run_program([] {
    check_that_code_does_what_text_does();
    check_against_a_closed_form();
    check_that_runs_of_other_problems_are_not_resumed();
  });
}
