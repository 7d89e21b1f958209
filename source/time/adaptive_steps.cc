#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/time/error_estimator.h>
#include <hereditas/time/order_guard.h>
#include <hereditas/time/resolution.h>
#include <hereditas/time/step_control.h>

namespace hereditas
{
  namespace
  {
    /** The share of the allowed error that a new step size aims at. */
    constexpr double aim = 0.45;

    /** The factors by which steps of each order may keep growing, and may grow after a rest. */
    constexpr std::array<double, max_order + 1> steady_growth = {0., 6., 2.4, 1.8, 1.45, 1.3};
    constexpr double rested_growth = 3.;

    /** Such a source jumps whenever it reaches a quadrature point, however soon after the last. */
    bool
    jumps_move(const Model &model)
    {
      return std::any_of(model.fields.begin(), model.fields.end(), [](const FieldModel &field) {
        const Expression &source = field.load.value;
        return !source.is_smooth() && source.depends_on(variables::t) &&
               source.depends_on_position();
      });
    }

    class AdaptiveSteps : public StepControl
    {
    public:
      AdaptiveSteps(const Problem &problem, Integrator &integrator, const double stable_step)
        : integrator(integrator)
        , estimator(problem.time, integrator)
        , settings(problem.time)
        , fractional(lowest_order(integrator.space.model) < 1.)
        , has_moving_jumps(jumps_move(integrator.space.model))
        , top_order(highest_order(settings))
        , longest(std::min(stable_step, settings.maximum_step.value_or(settings.end_time)))
        , worthwhile_growth(integrator.solver.full.change_is_costly() ? 1.15 : 1.1)
        , size(0.01 * estimator.time_scale())
      {
      }

      double
      smoothest_breakpoint() const override
      {
        return max_order;
      }

      void
      restart(const double smoothness) override
      {
        // A polynomial of a degree below the smoothness does not notice the breakpoint.
        const auto levels =
          smoothness <= 2. ? 1U : static_cast<unsigned int>(std::ceil(smoothness));
        if (levels > top_order + 1)
          return;
        integrator.cut(levels);
        const double accuracy = std::clamp(settings.relative_tolerance, 1e-12, 1e-2);
        if (levels == 1)
          {
            estimator.restart();
            restart_time = integrator.time();
            size *= fractional ? accuracy : 10. * std::sqrt(accuracy);
          }
        else if (order >= levels)
          size *= std::pow(accuracy, 1. / levels - 1. / (order + 1));
        set_order(std::min(order, std::max(levels - 1, 1U)));
        recent_error = 0.;
      }

      Step
      advance(const double limit) override
      {
        const double now = integrator.time();
        for (unsigned int failures = 0;; ++failures, ++n_rejected)
          {
            check_progress(now);
            const double shortest = resolution::shortest_step(now, settings.end_time);
            size = std::clamp(size, shortest, std::max(longest, shortest));
            const bool cornered = size == shortest;
            const double end = next_end(now, limit), step = end - now;
            std::vector<double> errors;
            if (const std::optional<std::string> failure = attempt(end, errors))
              {
                if (cornered)
                  return leap(end, *failure);
                size = step / 4.;
                continue;
              }

            const unsigned int used = order;
            if (errors[used] > 1. && !cornered)
              {
                integrator.reject();
                size = step * shrink_factor(errors, failures);
                continue;
              }
            // Right after a singularity no step is short enough, and such errors fade. Later on,
            // the cause is a jump in the data that could not be foreseen, or a blow-up.
            const bool at_jump = errors[used] > 1. && now - restart_time > 2000. * shortest;
            if (at_jump && now - restart_time < 1e-8 * now && !has_moving_jumps)
              {
                integrator.reject();
                give_up(integrator, "the tolerance cannot be met");
              }
            estimator.accept();
            integrator.accept();
            guard.record(step, used, estimator.worst().last_allowed(),
                         estimator.worst().saw_ripple());
            plan(step, errors, failures > 0);
            if (at_jump)
              restart(0.);
            return {step, settings.scheme == Scheme::bdf ? used : top_order, true};
          }
      }

      void
      serialize(Archive &archive) override
      {
        archive(n_rejected, estimator, size, order, steps_at_size, steps_at_order, recent_error,
                restart_time, n_attempts, watch_time);
        if (archive.version() >= 3)
          archive(guard, leaps);
      }

    private:
      /** The last resort for the shortest step, which has ended in @p failure. */
      Step
      leap(const double end, const std::string &failure)
      {
        const double step = end - integrator.time();
        leaps.attempt(integrator, end, estimator.accuracies(end, 1e-8).front(), failure);
        integrator.accept();
        restart(0.);
        return {step, 1, true};
      }

      /** The last steps before @p limit are made equal, so that none is left tiny. */
      double
      next_end(const double now, const double limit) const
      {
        const double n_left =
          std::ceil((limit - now) / size - (size < longest / 1.05 ? 0.05 : 1e-9));
        if (n_left <= 1.)
          return limit;
        return now + (n_left <= 4. ? (limit - now) / n_left : size);
      }

      /** Fills @p errors, up to one order above the present one if it can. */
      std::optional<std::string>
      attempt(const double end, std::vector<double> &errors)
      {
        const bool first = integrator.smooth_levels() == 1;
        // A first step has no prediction, and from 0 no size either. Its correction sets the scale.
        const std::vector<Accuracy> accuracy = estimator.accuracies(end, first ? 1e-8 : 0.);

        OwnedVector halfway;
        if (first)
          {
            if (std::optional<std::string> failure =
                  integrator.attempt((integrator.time() + end) / 2., 1, accuracy))
              return failure;
            halfway = integrator.solution();
            integrator.reject();
          }
        if (std::optional<std::string> failure = integrator.attempt(end, order, accuracy))
          return failure;
        if (first)
          errors = {0., estimator.estimate_first(halfway)};
        else
          errors =
            estimator.estimate(std::min({order + 1, top_order, integrator.smooth_levels() - 1}));
        return std::nullopt;
      }

      static double
      ideal_factor(const double error, const unsigned int order)
      {
        return std::pow(aim / std::max(error, 1e-30), 1. / (order + 1));
      }

      bool
      order_is_free() const
      {
        return settings.scheme == Scheme::bdf && !settings.order;
      }

      double
      shrink_factor(const std::vector<double> &errors, const unsigned int failures)
      {
        steps_at_size = 0;
        recent_error = 0.;
        if (integrator.smooth_levels() == 1)
          return std::clamp(std::pow(aim / errors[1], fractional || failures > 0 ? 1. : 0.5), 1e-4,
                            0.5);
        if (order > 1 && (failures >= 2 || (order_is_free() && errors[order - 1] < errors[order])))
          set_order(order - 1);
        return std::clamp(0.95 * ideal_factor(errors[order], order), 0.2, failures > 0 ? 0.5 : 0.9);
      }

      void
      set_order(const unsigned int new_order)
      {
        if (new_order != order)
          steps_at_order = 0;
        order = new_order;
      }

      /** Chooses the order and size of the next step. */
      void
      plan(const double step, const std::vector<double> &errors, const bool was_rejected)
      {
        ++steps_at_order;
        ++steps_at_size;
        const auto factor = [&](const unsigned int j, const double error) {
          const double limit =
            was_rejected ?
              1. :
              std::max(steady_growth[j], steps_at_size > order + 1 ? rested_growth : 0.);
          return std::min(limit, ideal_factor(error, j));
        };

        // An error that dips, as that of an oscillation does, is no reason to lengthen the step.
        const double error = std::max(errors[order], recent_error);
        const unsigned int used = order;
        double best = factor(used, error);
        const bool can_rise = errors.size() > used + 1;
        if (!order_is_free())
          set_order(std::min(can_rise ? used + 1 : used, top_order));
        else if (!guard.allows(used))
          set_order(2);
        else if (used > 1 && factor(used - 1, errors[used - 1]) > best &&
                 errors[used - 1] < std::max(errors[used], 0.1 * aim))
          set_order(used - 1);
        else if (can_rise && guard.allows(used + 1) && steps_at_order >= 2 &&
                 errors[used + 1] < errors[used] && factor(used + 1, errors[used + 1]) > best)
          set_order(used + 1);
        if (order != used)
          best = factor(order, errors[order]);

        const bool holds = best >= ideal_factor(0.8, order) && best < worthwhile_growth;
        size = holds ? step : step * best;
        steps_at_size = holds ? steps_at_size : 0;

        recent_error = order == used && holds ? 0.8 * error : 0.;
      }

      /** Stops a run that would take hundreds of millions of steps. */
      void
      check_progress(const double now)
      {
        constexpr std::uint64_t interval = 200000;
        if (++n_attempts % interval != 0)
          return;
        if (watch_time > 0. && now - watch_time < 1e-3 * (settings.end_time - now))
          throw RunError(
            "the steps have stalled at the size " + rounded_text((now - watch_time) / interval, 2) +
            " near t = " + rounded_text(now) +
            "; look for a source that switches back and forth with u, or loosen the tolerance");
        watch_time = now;
      }

      Integrator &integrator;
      ErrorEstimator estimator;
      OrderGuard guard;
      Leaps leaps;
      const TimeSettings settings;
      const bool fractional;
      const bool has_moving_jumps;
      const unsigned int top_order;
      const double longest;
      const double worthwhile_growth;

      /** Of the next step. */
      double size;
      unsigned int order = 1;

      unsigned int steps_at_size = 0;
      unsigned int steps_at_order = 0;

      /** A fading maximum of the errors at this step size. */
      double recent_error = 0.;

      double restart_time = 0.;
      std::uint64_t n_attempts = 0;
      double watch_time = 0.;
    };
  } // namespace

  std::unique_ptr<StepControl>
  make_adaptive_steps(const Problem &problem, Integrator &integrator, const double stable_step)
  {
    return std::make_unique<AdaptiveSteps>(problem, integrator, stable_step);
  }
} // namespace hereditas
