#include <hereditas/model/field_view.h>
#include <hereditas/time/resolution.h>
#include <hereditas/time/step_control.h>

namespace hereditas
{
  namespace
  {
    /**
     * Steps from one multiple of the step size to the next. A formula of order k needs k smooth
     * levels, so the first steps after a breakpoint are divided: their parts start so short that
     * the low orders do no harm, and double every second time. They keep a low order as long as
     * they can, since order 5 is unstable on steps that grow so fast.
     */
    class FixedSteps : public StepControl
    {
    public:
      FixedSteps(const Problem &problem, Integrator &integrator)
        : integrator(integrator)
        , settings(problem.time)
        , size(std::min(settings.step.value_or(0.), settings.end_time))
        , top_order(highest_order(settings))
        , preferred_order(top_order)
        , first_part(size)
      {
        if (settings.scheme == Scheme::bdf && top_order > 1)
          first_part *= std::pow(size / settings.end_time, (top_order - 1) / 2.) *
                        (lowest_order(integrator.space.model) < 1. ? 1e-4 : 0.25);
      }

      double
      smoothest_breakpoint() const override
      {
        if (settings.scheme == Scheme::l1)
          return -1.;
        // Stepping across smoothness s costs h^s, but with a constant that varies erratically.
        return top_order > 2 ? top_order : top_order - 0.01;
      }

      void
      restart(double /*smoothness*/) override
      {
        integrator.cut(1);
        restart_time = integrator.time();
        preferred_order = top_order;
      }

      Step
      advance(const double limit) override
      {
        const double now = integrator.time();
        double grid_time = static_cast<double>(n_complete + 1) * size;
        if (grid_time > settings.end_time - slack * size)
          grid_time = settings.end_time;
        const double target = limit < grid_time + slack * size ? limit : grid_time;
        unsigned int order = top_order;
        bool has_leapt = false;

        while (true)
          {
            const double n_parts = std::ceil((target - now) / longest_part(now) - 1e-6);
            const double end = n_parts > 1. ? now + (target - now) / n_parts : target;
            if (settings.scheme == Scheme::bdf)
              order = std::min(
                {preferred_order, integrator.smooth_levels(), sufficient_order(ramp_part(now))});
            const std::optional<std::string> failure = integrator.attempt(end, order, {0., 1e-7});
            if (!failure)
              break;
            ++n_rejected;
            solvable_part = (end - now) / 4.;
            if (settings.scheme == Scheme::forward_euler)
              give_up(integrator, *failure);
            if (solvable_part < resolution::shortest_step(std::max(now, size), settings.end_time))
              {
                leaps.attempt(integrator, end, {0., 1e-7}, *failure);
                solvable_part = end - now;
                order = 1;
                has_leapt = true;
                break;
              }
          }
        solvable_part *= 1.5;
        if (settings.scheme == Scheme::bdf && !settings.order && order == preferred_order)
          choose_order(order);
        integrator.accept();
        if (has_leapt)
          integrator.cut(1);

        const bool complete = integrator.time() > grid_time - slack * size;
        const double whole = grid_time == settings.end_time ?
                               std::min(size, grid_time - static_cast<double>(n_complete) * size) :
                               size;
        n_complete += complete ? 1 : 0;
        return {whole > (1. - slack) * size ? size : whole,
                settings.scheme == Scheme::bdf ? order : top_order, complete};
      }

      void
      serialize(Archive &archive) override
      {
        archive(n_rejected, n_complete, restart_time, solvable_part, preferred_order);
        if (archive.version() >= 3)
          archive(leaps);
      }

    private:
      /** A breakpoint within this share of a step from a multiple of the step size replaces it. */
      static constexpr double slack = 1e-6;

      double
      ramp_part(const double now) const
      {
        if (settings.start == Start::history && restart_time == 0.)
          return size;
        return std::max({first_part, (now - restart_time) / 2.,
                         4. * resolution::shortest_step(now, settings.end_time)});
      }

      /** The lowest order at which a @p part makes less error than a whole step at the top
       * order. */
      unsigned int
      sufficient_order(const double part) const
      {
        const double negligible = 0.3 * std::pow(size / settings.end_time, top_order + 1);
        unsigned int order = std::min(top_order, 3U);
        while (order < top_order && std::pow(part / settings.end_time, order + 1) > negligible)
          ++order;
        return order;
      }

      double
      longest_part(const double now) const
      {
        const double wanted = std::min({size, ramp_part(now), solvable_part});
        return size * std::exp2(std::floor(std::log2(wanted / size) + 1e-6));
      }

      /** Where higher differences do not shrink, a higher order gains nothing and may be unstable.
       */
      void
      choose_order(const unsigned int order)
      {
        const unsigned int degree =
          std::min({order + 1, top_order, integrator.smooth_levels() - 1});
        if (degree < order)
          return;
        std::vector<double> errors(degree + 1, 0.);
        const std::vector<std::vector<double>> of_fields = integrator.prediction_errors(degree);
        for (std::size_t f = 0; f < of_fields.size(); ++f)
          if (const double size = std::max(integrator.solution_norm(f), of_fields[f][0]); size > 0.)
            add(errors, 1. / size, of_fields[f]);
        if (order > 2 && errors[order - 1] < errors[order] && errors[order - 2] < errors[order])
          preferred_order = order - 1;
        else if (degree > order && errors[degree] < 0.5 * errors[order])
          preferred_order = degree;
      }

      Integrator &integrator;
      const TimeSettings settings;
      const double size;
      const unsigned int top_order;
      unsigned int preferred_order;
      double first_part;

      std::uint64_t n_complete = 0;
      double restart_time = 0.;

      /** Shortened when the equations of a step cannot be solved. */
      double solvable_part = INFINITY;
      Leaps leaps;
    };
  } // namespace

  std::unique_ptr<StepControl>
  make_fixed_steps(const Problem &problem, Integrator &integrator)
  {
    return std::make_unique<FixedSteps>(problem, integrator);
  }
} // namespace hereditas
