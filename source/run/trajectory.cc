#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/space/norms.h>
#include <hereditas/space/point_values.h>
#include <hereditas/time/stepper.h>

namespace hereditas
{
  struct Trajectory::State
  {
    explicit State(Problem given)
      : problem(std::move(given))
      , space(problem)
      , stepper(problem, space)
      , norms(space)
    {
    }

    OwnedVector
    solution_of(const std::size_t field) const
    {
      if (field >= space.model.n_shown_fields())
        throw RunError("the problem has no field with the number " + std::to_string(field));
      return space.field_part(integrator.solution(), field);
    }

    const Problem problem;
    const Space space;
    Stepper stepper;
    Integrator &integrator = stepper.integrator;
    const Norms norms;

    /** Of the latest attempt; the order is 0 before the first. */
    double trial_time = 0.;
    unsigned int trial_order = 0;

    /** The latest points that were asked for, since finding them takes longer than a step. */
    std::vector<Point> points;
    std::optional<PointValues> point_values;
  };

  Trajectory::Trajectory(const Problem &problem)
    : state(std::make_unique<State>(problem))
  {
  }

  Trajectory::~Trajectory() = default;

  double
  Trajectory::time() const
  {
    return state->integrator.time();
  }

  bool
  Trajectory::finished() const
  {
    return state->stepper.finished();
  }

  void
  Trajectory::advance()
  {
    state->stepper.advance();
  }

  std::uint64_t
  Trajectory::n_rejected() const
  {
    return state->stepper.n_rejected();
  }

  void
  Trajectory::attempt(const double end, const unsigned int order)
  {
    // The boundary values may jump away from the initial value.
    if (state->trial_order == 0 && state->integrator.smooth_levels() == 1)
      state->integrator.cut(1);
    if (!(end > time()) || order == 0 ||
        order > std::min(max_order, state->integrator.smooth_levels()))
      throw RunError("a step from t = " + rounded_text(time()) + " to " + rounded_text(end) +
                     " cannot have the order " + std::to_string(order));
    state->trial_time = end;
    state->trial_order = order;
    if (const std::optional<std::string> failure = state->integrator.attempt(end, order))
      throw RunError("the step from t = " + rounded_text(time()) + " failed: " + *failure);
  }

  Trajectory::TrialNorms
  Trajectory::trial_norms() const
  {
    if (state->trial_time <= time() || state->trial_order >= state->integrator.smooth_levels())
      throw RunError("there is no trial level, or too few levels to extrapolate to it");
    const auto norm = [this](const OwnedVector &v) {
      double result = 0.;
      for (std::size_t f = 0; f < state->space.model.n_shown_fields(); ++f)
        result = std::hypot(result, state->norms.statistics(state->space.field_part(v, f)).l2_norm);
      return result;
    };
    const OwnedVector &solution = state->integrator.solution();
    OwnedVector guess(solution.size());
    state->integrator.past()
      .extrapolate(state->trial_time, 1, state->trial_order + 1)
      .evaluate(guess);
    OwnedVector difference = guess;
    add(difference, -1., solution);
    return {norm(solution), norm(guess), norm(difference)};
  }

  void
  Trajectory::accept()
  {
    state->integrator.accept();
  }

  void
  Trajectory::reject()
  {
    state->integrator.reject();
    state->trial_time = time();
  }

  std::vector<double>
  Trajectory::values(const std::vector<Point> &points) const
  {
    return values(points, 0);
  }

  Trajectory::Errors
  Trajectory::errors(const Expression &exact) const
  {
    return errors(exact, 0);
  }

  double
  Trajectory::l2_error(const Expression &exact) const
  {
    return l2_error(exact, 0);
  }

  std::vector<double>
  Trajectory::values(const std::vector<Point> &points, const std::size_t field) const
  {
    if (!state->point_values || points != state->points)
      {
        state->point_values.emplace(state->space, points);
        state->points = points;
      }
    return (*state->point_values)(state->solution_of(field));
  }

  Trajectory::Errors
  Trajectory::errors(const Expression &exact, const std::size_t field) const
  {
    const Norms::Errors found = state->norms.errors(state->solution_of(field), exact, time());
    return {found.l2, found.h1_seminorm, found.maximum};
  }

  double
  Trajectory::l2_error(const Expression &exact, const std::size_t field) const
  {
    return state->norms.l2_error(state->solution_of(field), exact, time());
  }

  std::optional<double>
  Trajectory::stable_step() const
  {
    return state->stepper.stable_step();
  }
} // namespace hereditas
