#include <hereditas/base/error.h>
#include <hereditas/expression/domain.h>
#include <hereditas/time/feedback.h>

#include <numeric>

namespace hereditas
{
  namespace
  {
    /** A source without a derivative still runs as long as Newton's method needs none. */
    Expression
    slope(const Expression &source, const Variable variable)
    {
      try
        {
          return source.derivative(variable);
        }
      catch (const InputError &)
        {
          return 0.;
        }
    }

    double
    speed(const Coefficients &coefficients, const Space &space, const double end_time)
    {
      double sum = 0.;
      for (const Expression &component : coefficients.velocity)
        sum += space.range(component, end_time).magnitude();
      return sum;
    }
  } // namespace

  Feedback::Feedback(const Space &space, const std::size_t field, const double end_time)
    : space(space)
    , survey(space)
    , end_time(end_time)
    , view(space.model, field)
    , source(with_clipped_roots(view.source))
    , gain(slope(source, view.variable) - view.coefficients.reaction)
  {
    if (!view.is_complete || !view.leading)
      return;
    for (const FieldView::Term &term : view.terms)
      add_loop(term);

    const std::vector<Space::Boundary> &boundaries = space.fields[field].boundaries;
    const auto is_fixed = [](const Space::Boundary &boundary) {
      return boundary.condition.type == BoundaryType::dirichlet;
    };
    if (std::all_of(boundaries.begin(), boundaries.end(), is_fixed) &&
        speed(view.coefficients, space, end_time) == 0.)
      leakage = space.grid.dimension * std::pow(M_PI / space.extent(), 2) *
                std::max(0., space.range(view.coefficients.diffusion, end_time).minimum);

    const bool is_steady = !gain.depends_on(variables::t) &&
                           std::all_of(loops.begin(), loops.end(), std::mem_fn(&Loop::is_steady));
    constexpr std::size_t n_parts = 512;
    const Space::Samples samples = space.sample_cells(is_steady ? 4096 : 128);
    const double length = end_time / n_parts;
    growth.assign(n_parts + 1, 0.);
    double rate = 0.;
    for (std::size_t part = n_parts; part-- > 0;)
      {
        if (!is_steady || part + 1 == n_parts)
          rate = rate_at_zero(samples, (static_cast<double>(part) + 0.5) * length);
        growth[part] = growth[part + 1] + length * std::pow(rate, 1. / view.order);
      }
  }

  void
  Feedback::add_loop(const FieldView::Term &term)
  {
    const auto &[variable, reading, coefficients] = term;
    const Reading *const memory = reading->kind == Reading::Kind::memory ? reading : nullptr;
    Loop loop{slope(source, variable) - coefficients.reaction, 0., std::nullopt, true};
    if (memory != nullptr)
      loop.kernel.emplace(*memory, end_time);
    const Space::Range diffusion = space.range(coefficients.diffusion, end_time);
    const double velocity = speed(coefficients, space, end_time);
    loop.is_steady = !(loop.gain + coefficients.diffusion).depends_on(variables::t) &&
                     !(memory != nullptr && memory->kernel.depends_on(variables::t));
    if (loop.kernel && loop.kernel->is_dissipative() && loop.is_steady && velocity == 0. &&
        diffusion.minimum >= 0. && !loop.gain.depends_on_solution() &&
        space.range(loop.gain, end_time).maximum <= 0.)
      return;

    const double wave_number =
      M_PI / space.extent() * std::pow(space.layout().n_global(), 1. / space.grid.dimension);
    const double present = space.range(view.coefficients.diffusion, end_time).minimum;
    const bool is_outweighed =
      diffusion.magnitude() * (loop.kernel ? loop.kernel->mass() : 1.) <= present;
    loop.transport =
      wave_number * (velocity + (is_outweighed ? 0. : wave_number * diffusion.magnitude()));
    loops.push_back(std::move(loop));
  }

  double
  Feedback::rate_at_zero(const Space::Samples &samples, const double time) const
  {
    // Just above 0, where a root has its slope.
    Arguments arguments;
    arguments.set(variables::t, time);
    for (const Atom &atom : space.model.atoms)
      arguments.set(atom.variable, 1e-100);

    std::vector<double> rates = values_at(samples, gain - leakage, arguments);
    for (const Loop &loop : loops)
      {
        // A steady negative feedback that has let the solution decay will not bring it back.
        const bool only_if_positive =
          loop.is_steady && (!loop.kernel || loop.kernel->is_never_negative());
        const std::vector<double> gains = values_at(samples, loop.gain, arguments);
        for (std::size_t i = 0; i < rates.size(); ++i)
          rates[i] +=
            (loop.kernel ? loop.kernel->mass() : 1.) *
            (only_if_positive ? std::max(gains[i], 0.) :
                                std::abs(gains[i]) + (loop.is_steady ? 0. : loop.transport));
      }
    return std::accumulate(rates.begin(), rates.end(), 0.,
                           [](const double a, const double b) { return std::fmax(a, b); });
  }

  double
  Feedback::growth_from_zero(const double time) const
  {
    if (growth.empty())
      return INFINITY;
    const auto last = static_cast<double>(growth.size() - 1);
    return growth[static_cast<std::size_t>(std::clamp(time / end_time * last, 0., last - 1.))];
  }

  double
  Feedback::time_scale(const double time, const Inputs &inputs) const
  {
    // Steps far shorter than the run do not lose a motion, since their errors are small anyway.
    if (growth.empty())
      return 1e-3 * end_time;
    const double own = survey(gain, time, inputs).maximum;
    std::vector<double> strengths(loops.size());
    for (std::size_t i = 0; i < loops.size(); ++i)
      strengths[i] = survey(loops[i].gain, time, inputs).magnitude() + loops[i].transport;
    const auto from_past = [&](const double age) {
      double sum = 0.;
      for (std::size_t i = 0; i < loops.size(); ++i)
        sum += strengths[i] * (loops[i].kernel ? loops[i].kernel->mass(age) : 1.);
      return sum;
    };
    if (!(own + from_past(INFINITY) > 0.))
      return INFINITY;
    double scale = 8. * end_time;
    while (std::pow(scale, view.order) * (std::max(own, 0.) + from_past(scale)) > 1. &&
           scale > 1e-30 * end_time)
      scale /= 2.;
    return scale;
  }
} // namespace hereditas
