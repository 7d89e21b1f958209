#include <hereditas/base/format.h>
#include <hereditas/time/noise_floor.h>

namespace hereditas
{
  namespace
  {
    /** Even a well-conditioned step errs by a few units of round-off. */
    constexpr double least_share = 1e-14;

    /** Estimates of high order magnify noise, and steps grow only while they are well below 1. */
    constexpr double margin = 30.;

    /** A measurement costs a solve. While round-off limits the steps, it pays to repeat it soon. */
    constexpr unsigned int usual_interval = 100;
    constexpr unsigned int short_interval = 8;

    /** Kinks and starts look like noise as well, but for fewer trials than this. */
    constexpr unsigned int patience = 40;
  } // namespace

  NoiseFloor::NoiseFloor(Integrator &integrator, const std::size_t field)
    : integrator(integrator)
    , field(field)
    , share(least_share)
    // One field of several may be nothing but round-off from the start.
    , trials_to_measurement(integrator.space.fields.size() > 1 ? 2 : usual_interval)
  {
  }

  double
  NoiseFloor::round_off(const double size) const
  {
    return share * size;
  }

  void
  NoiseFloor::measure(const double allowed)
  {
    const double size = integrator.solution_norm(field);
    const double floor =
      size > 0. ? margin * integrator.round_off(allowed / (10. * margin))[field] : 0.;
    share = floor > least_share * size ? floor / size : least_share;
    trials_to_measurement = floor > 0.3 * allowed ? short_interval : usual_interval;
  }

  void
  NoiseFloor::see_trial(const double wanted, const double allowed, const bool is_noisy)
  {
    peak = std::max(peak, integrator.solution_norm(field));
    if (--trials_to_measurement == 0)
      measure(allowed);

    // Short of a factor of 3, the result is as good as the tolerance promises.
    // In a system, a field that is nothing but round-off is zero, and a hidden one is not asked
    // for.
    const Model &model = integrator.space.model;
    const bool matters =
      model.fields.size() == 1 || (share < 1e-3 && !model.fields[field].rate_of &&
                                   integrator.solution_norm(field) > 1e-3 * peak);
    if (matters && round_off(integrator.solution_norm(field)) > 3. * wanted &&
        share > 100. * reported)
      {
        reported = share;
        integrator.warn(
          "the tolerance is below the round-off of double precision from t = " +
          rounded_text(integrator.time(), 3) + " on, so a step may err by " +
          rounded_text(share, 1) + " of the solution instead" +
          (share > 10. * least_share ?
             "; a large or strongly varying diffusion and small cells magnify round-off" :
             ""));
      }

    if (allowed > 0.5 * wanted || !is_noisy)
      n_noisy -= n_noisy > 0 ? 1 : 0;
    else if (++n_noisy >= patience)
      {
        relaxed = 10. * allowed;
        n_noisy = patience / 2;
      }
  }

  void
  NoiseFloor::restart()
  {
    relaxed = 0.;
    n_noisy = 0;
  }

  void
  NoiseFloor::serialize(Archive &archive)
  {
    archive(peak, share, reported, trials_to_measurement, relaxed, n_noisy);
  }
} // namespace hereditas
