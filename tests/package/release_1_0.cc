// Every public name of the headers that release 1.0 installed, with its type; outside.cc has those
// of FE_Bezier. If this file stops compiling or linking, so may a user's program. Never adapt it.
#include <hereditas/base/error.h>
#include <hereditas/base/point.h>
#include <hereditas/basis/basis.h>
#include <hereditas/basis/bezier.h>
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/basis/spline.h>
#include <hereditas/expression/expression.h>
#include <hereditas/input/problem.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/output/log.h>
#include <hereditas/run/program.h>
#include <hereditas/run/solve.h>

#include "pins.h"

using namespace hereditas;
using std::optional, std::size_t, std::string, std::vector, std::filesystem::path;
using Texts = std::map<string, string>;

template <typename... Enumerators>
constexpr bool
count_from_zero(const Enumerators... enumerators)
{
  int next = 0;
  return ((static_cast<int>(enumerators) == next++) && ...);
}

void
pin_base()
{
  static_assert(std::is_same_v<Point, std::array<double, 3>>);
  static_assert(std::is_convertible_v<InputError *, std::runtime_error *>);
  static_assert(std::is_convertible_v<RunError *, std::runtime_error *>);
  static_assert(std::is_convertible_v<FormulaError *, RunError *>);
  static_assert(std::is_constructible_v<InputError, string>);
  static_assert(std::is_constructible_v<InputError, string, string>);
  static_assert(std::is_constructible_v<RunError, string>);
  static_assert(std::is_constructible_v<FormulaError, string>);
}

/** A user's basis overrides these two functions and no others. */
class OwnBasis : public Basis
{
  unsigned
  size() const override
  {
    return 1;
  }

  ExtendedValues
  evaluate_extended(long double, unsigned) const override
  {
    return {1.};
  }
};

void
pin_bases()
{
  using Values = std::array<long double, 21>;
  static_assert(Basis::max_size == 21 && std::is_same_v<Basis::ExtendedValues, Values>);
  static_assert(std::has_virtual_destructor_v<Basis> && !std::is_abstract_v<OwnBasis>);
  pin<Basis, unsigned() const>(&Basis::size);
  pin<Basis, void(double, unsigned, double *) const>(&Basis::evaluate);
  pin<Basis, Values(long double, unsigned) const>(&Basis::evaluate_extended);

  static_assert(
    count_from_zero(BezierKind::polynomial, BezierKind::circular, BezierKind::hyperbolic));
  [[maybe_unused]] const Basis &polynomials = BezierBasis(BezierKind::polynomial, 2),
                               &waves = BezierBasis(BezierKind::circular, 2, 0.5),
                               &splines = SplineBasis(2, 4, 1);
  pin<BezierBasis, unsigned() const>(&BezierBasis::size);
  pin<BezierBasis, Values(long double, unsigned) const>(&BezierBasis::evaluate_extended);
  pin<BezierBasis, unsigned() const>(&BezierBasis::quadrature_points);
  pin<double(BezierKind, unsigned)>(&largest_shape_parameter);
  pin<SplineBasis, unsigned() const>(&SplineBasis::size);
  pin<SplineBasis, Values(long double, unsigned) const>(&SplineBasis::evaluate_extended);
  pin<unsigned(unsigned, unsigned, unsigned)>(&representative_spline_cell);

  const OperationalMatrix matrix(3, 1, [](unsigned, unsigned) { return 1.; });
  pin<OperationalMatrix, unsigned() const>(&OperationalMatrix::size);
  pin<OperationalMatrix, unsigned() const>(&OperationalMatrix::half_bandwidth);
  pin<OperationalMatrix, double(unsigned, unsigned) const>(&OperationalMatrix::operator());
  bernstein_derivative_matrix(3, 1);
  pin<OperationalMatrix(unsigned, unsigned, double)>(&bernstein_derivative_matrix);
  pin<OperationalMatrix(unsigned, double, double, double, double)>(&bernstein_operator);
  pin<OperationalMatrix(unsigned, double, double, double, double)>(&dual_bernstein_operator);
  pin<double(unsigned, double, double, double, double)>(&critical_order);
  const DualBernstein dual(3);
  pin<DualBernstein, const vector<double> &() const>(&DualBernstein::points);
  pin<DualBernstein, vector<double>(const double *) const>(&DualBernstein::moments);
  pin<DualBernstein, vector<double>(double) const>(&DualBernstein::values);
  pin<DualBernstein, double(unsigned, unsigned) const>(&DualBernstein::coefficient);
}

void
pin_formulas()
{
  using namespace variables;
  static_assert(std::is_same_v<Variable, unsigned>);
  static_assert(count_from_zero(x, y, z, t, age, h, material, normal));
  static_assert(u == 10 && first_past == 11);

  Arguments().value(x);
  pin<Arguments, Arguments &(Variable, double)>(&Arguments::set);
  pin<Arguments, Arguments &(Variable, const double *)>(&Arguments::set_array);
  pin<Arguments, const double *(Variable) const>(&Arguments::array);
  pin<Arguments, double(Variable, size_t) const>(&Arguments::value);
  pin<Arguments, Arguments(size_t) const>(&Arguments::advanced);
  pin<Symbols, std::map<string, Variable>>(&Symbols::variables);
  pin<Symbols, std::map<string, double>>(&Symbols::constants);
  pin<Symbols, Texts>(&Symbols::refused);

  using E = Expression;
  using Graph = std::shared_ptr<const symbolic::Node>;
  static_assert(
    std::is_same_v<E::Callback, std::function<void(const Arguments &, size_t, double *)>>);
  static_assert(E::max_length >= 65536 && E::max_depth >= 200);
  static_assert(std::is_default_constructible_v<E> && std::is_convertible_v<double, E>);
  E::parse("a*x", Symbols{{{"x", x}}, {{"a", 2.}}, {{"y", "there is no y"}}});
  E::opaque("own", {x}, [](const Arguments &, size_t, double *) {});
  pin<E(const string &, const Symbols &, const string &)>(&E::parse);
  pin<E(Variable)>(&E::variable);
  pin<E(const string &, const vector<Variable> &, E::Callback, const E &)>(&E::opaque);
  pin<E, const string &() const>(&E::origin);
  pin<E, E(const string &) const>(&E::with_origin);
  pin<E, string() const>(&E::text);
  pin<E, bool(Variable) const>(&E::depends_on);
  pin<E, bool() const>(&E::depends_on_position);
  pin<E, bool() const>(&E::depends_on_solution);
  pin<E, optional<double>() const>(&E::constant_value);
  pin<E, bool() const>(&E::is_zero);
  pin<E, bool() const>(&E::is_smooth);
  pin<E, E(Variable) const>(&E::derivative);
  pin<E, E(Variable, const E &) const>(&E::substitute);
  pin<E, void(const Arguments &, size_t, double *) const>(&E::evaluate);
  pin<E, void(const Arguments &, size_t, double *) const>(&E::evaluate_finite);
  pin<E, double(double) const>(&E::at_time);
  pin<E, E(Graph) const>(&E::with_graph);
  pin<E, const Graph &() const>(&E::graph);
  pin<E(const E &, const E &)>(&operator+);
  pin<E(const E &, const E &)>(&operator-);
  pin<E(const E &, const E &)>(&operator*);
  pin<E(const E &, const E &)>(&operator/);
  pin<E(const E &)>(&operator-);
  pin<E(const E &, const E &, const E &, const E &)>(&if_less);
}

void
pin_choices()
{
  static_assert(count_from_zero(Family::lagrange, Family::b_spline, Family::bernstein,
                                Family::c_bezier, Family::h_bezier, Family::dual_bernstein));
  static_assert(
    count_from_zero(Stabilization::automatic, Stabilization::none, Stabilization::supg));
  static_assert(
    count_from_zero(MemoryMethod::automatic, MemoryMethod::exponentials, MemoryMethod::stored));
  static_assert(
    count_from_zero(BoundaryType::dirichlet, BoundaryType::neumann, BoundaryType::robin));
  static_assert(count_from_zero(Scheme::bdf, Scheme::crank_nicolson, Scheme::backward_euler,
                                Scheme::forward_euler, Scheme::l1));
  static_assert(count_from_zero(Start::ramp, Start::history));
  static_assert(count_from_zero(SourceRule::mean, SourceRule::midpoint));
  static_assert(
    count_from_zero(SolverChoice::automatic, SolverChoice::direct, SolverChoice::multigrid));
  static_assert(count_from_zero(Refinement::none, Refinement::space, Refinement::time,
                                Refinement::both, Refinement::degree));
  pin<string(Family)>(&name);
  pin<string(Scheme)>(&name);
}

void
pin_space_settings()
{
  pin<MeshSettings, Point>(&MeshSettings::lower_corner);
  pin<MeshSettings, Point>(&MeshSettings::upper_corner);
  pin<MeshSettings, std::array<unsigned, 3>>(&MeshSettings::cells);
  pin<MeshSettings, path>(&MeshSettings::file);
  pin<MeshSettings, unsigned>(&MeshSettings::refinements);
  pin<MeshSettings, unsigned(unsigned) const>(&MeshSettings::refined_cells);
  pin<MeshSettings, double(unsigned) const>(&MeshSettings::cell_width);

  pin<ElementSettings, Family>(&ElementSettings::family);
  pin<ElementSettings, unsigned>(&ElementSettings::degree);
  pin<ElementSettings, vector<Expression>>(&ElementSettings::shape_parameter);
  pin<ElementSettings, Stabilization>(&ElementSettings::stabilization);
  pin<ElementSettings, optional<unsigned>>(&ElementSettings::quadrature_points);

  pin<BoundaryPart, optional<unsigned>>(&BoundaryPart::id);
  pin<BoundaryPart, optional<Expression>>(&BoundaryPart::where);
  pin<BoundaryPart, BoundaryType>(&BoundaryPart::type);
  pin<BoundaryPart, Expression>(&BoundaryPart::value);
  pin<BoundaryPart, Expression>(&BoundaryPart::coefficient);
  pin<BoundaryPart, string>(&BoundaryPart::origin);
}

void
pin_equation()
{
  pin<Coefficients, Expression>(&Coefficients::diffusion);
  pin<Coefficients, std::array<Expression, 3>>(&Coefficients::velocity);
  pin<Coefficients, Expression>(&Coefficients::reaction);

  pin<DelayTerm, unsigned>(&DelayTerm::number);
  pin<DelayTerm, Expression>(&DelayTerm::lag);
  pin<DelayTerm, Coefficients>(&DelayTerm::coefficients);

  pin<MemoryTerm, unsigned>(&MemoryTerm::number);
  pin<MemoryTerm, Expression>(&MemoryTerm::kernel);
  pin<MemoryTerm, optional<double>>(&MemoryTerm::window);
  pin<MemoryTerm, MemoryMethod>(&MemoryTerm::method);
  pin<MemoryTerm, Coefficients>(&MemoryTerm::coefficients);

  pin<Equation, double>(&Equation::order);
  pin<Equation, Coefficients>(&Equation::coefficients);
  pin<Equation, Expression>(&Equation::source);
  pin<Equation, bool>(&Equation::source_is_manufactured);
  pin<Equation, Expression>(&Equation::initial_value);
  pin<Equation, Expression>(&Equation::history);
  pin<Equation, optional<Expression>>(&Equation::exact_solution);
  pin<Equation, vector<DelayTerm>>(&Equation::delays);
  pin<Equation, vector<MemoryTerm>>(&Equation::memories);
}

void
pin_run_settings()
{
  pin<TimeSettings, double>(&TimeSettings::end_time);
  pin<TimeSettings, Scheme>(&TimeSettings::scheme);
  pin<TimeSettings, optional<double>>(&TimeSettings::step);
  pin<TimeSettings, optional<unsigned>>(&TimeSettings::order);
  pin<TimeSettings, double>(&TimeSettings::relative_tolerance);
  pin<TimeSettings, double>(&TimeSettings::absolute_tolerance);
  pin<TimeSettings, optional<double>>(&TimeSettings::maximum_step);
  pin<TimeSettings, optional<double>>(&TimeSettings::resolved_from);
  pin<TimeSettings, Start>(&TimeSettings::start);
  pin<TimeSettings, SourceRule>(&TimeSettings::source_rule);
  pin<TimeSettings, bool>(&TimeSettings::track_breakpoints);

  pin<OutputSettings, path>(&OutputSettings::directory);
  pin<OutputSettings, vector<double>>(&OutputSettings::times);
  pin<OutputSettings, vector<Point>>(&OutputSettings::probes);
  pin<OutputSettings, bool>(&OutputSettings::write_vtu);

  pin<StudySettings, Refinement>(&StudySettings::refine);
  pin<StudySettings, unsigned>(&StudySettings::levels);
}

void
pin_problem()
{
  static_assert(std::is_default_constructible_v<Problem> && std::is_copy_assignable_v<Problem>);
  pin<Problem, path>(&Problem::file);
  pin<Problem, unsigned>(&Problem::dimension);
  pin<Problem, MeshSettings>(&Problem::mesh);
  pin<Problem, ElementSettings>(&Problem::element);
  pin<Problem, Equation>(&Problem::equation);
  pin<Problem, vector<BoundaryPart>>(&Problem::boundary);
  pin<Problem, TimeSettings>(&Problem::time);
  pin<Problem, SolverChoice>(&Problem::solver);
  pin<Problem, OutputSettings>(&Problem::output);
  pin<Problem, StudySettings>(&Problem::study);
  pin<Problem, double>(&Problem::checkpoint_interval);
  pin<Problem, std::map<string, double>>(&Problem::constants);
  pin<Problem, string>(&Problem::used_parameters);
  pin<Problem, Texts>(&Problem::signature);
  pin<Problem, string(const string &) const>(&Problem::origin);
  pin<Problem, Texts>(&Problem::origins);
  pin<Problem, Texts>(&Problem::texts);
  pin<Problem, vector<string>>(&Problem::notes);
}

/** A program may initialise a struct by position, so new members go at its end. */
void
pin_order_of_members()
{
  const Problem p;
  const Coefficients c{1., {2., 3., 4.}, 5.};
  const Expression e;
  (void)MeshSettings{Point{}, Point{}, p.mesh.cells, path(), 1};
  (void)ElementSettings{Family::lagrange, 1, vector{e}, Stabilization::none, optional(3U)};
  (void)Equation{1.,
                 c,
                 e,
                 false,
                 e,
                 e,
                 optional(e),
                 vector{DelayTerm{1, e, c}},
                 vector{MemoryTerm{1, e, optional(1.), MemoryMethod::stored, c}}};
  (void)BoundaryPart{optional(1U), optional(e), BoundaryType::robin, e, e, string()};
  (void)TimeSettings{1.,           Scheme::bdf,  optional(0.1), optional(2U),     1e-6, 1e-9,
                     optional(1.), optional(1.), Start::ramp,   SourceRule::mean, true};
  (void)OutputSettings{path(), vector{1.}, vector<Point>(), true};
  (void)StudySettings{Refinement::time, 3};
  (void)Problem{p.file,   1,           p.mesh,    p.element, p.equation, p.boundary,
                p.time,   p.solver,    p.output,  p.study,   600.,       p.constants,
                string(), p.signature, p.origins, p.texts,   p.notes};
}

void
pin_running()
{
  static_assert(std::is_same_v<decltype(read_problem("case.prm")), Problem>);
  static_assert(std::is_same_v<decltype(parse_problem("")), Problem>);
  pin<Problem(const path &, const vector<string> &)>(&read_problem);
  pin<Problem(const string &, const vector<string> &, const path &)>(&parse_problem);

  const Log usual, quiet(true);
  pin<Log, void(const string &)>(&Log::info);
  pin<Log, void(const string &)>(&Log::warn);
  pin<Log, bool() const>(&Log::wants_progress);
  pin<Log, void(const string &)>(&Log::progress);

  pin<int(const std::function<void()> &)>(&run_program);
  pin<void(const Problem &, Log &)>(&solve);
  pin<void(const Problem &, Log &)>(&validate);
  pin<void(const Problem &, Log &)>(&resume);
}
