#include <hereditas/time/error_estimator.h>

#include <cmath>

namespace hereditas
{
  ErrorEstimator::ErrorEstimator(const TimeSettings &settings, Integrator &integrator)
    : integrator(integrator)
    , settings(settings)
  {
    for (std::size_t f = 0; f < integrator.space.fields.size(); ++f)
      fields.emplace_back(settings, integrator, f);
    limit_demands_on_rates();
  }

  void
  ErrorEstimator::limit_demands_on_rates()
  {
    // The errors of some hundred steps add up.
    for (std::size_t f = 0; f < fields.size(); ++f)
      if (const std::optional<std::size_t> owner = integrator.space.model.fields[f].rate_of)
        fields[f].set_least_error(0.01 * settings.relative_tolerance *
                                  integrator.solution_norm(*owner) / settings.end_time);
  }

  double
  ErrorEstimator::time_scale() const
  {
    double shortest = INFINITY;
    for (const FieldEstimator &field : fields)
      shortest = std::min(shortest, field.time_scale());
    return shortest;
  }

  std::vector<Accuracy>
  ErrorEstimator::accuracies(const double end, const double relative) const
  {
    std::vector<Accuracy> all;
    all.reserve(fields.size());
    for (const FieldEstimator &field : fields)
      all.push_back({field.solver_tolerance(end), relative});
    return all;
  }

  std::vector<double>
  ErrorEstimator::estimate(const unsigned int order)
  {
    const std::vector<std::vector<double>> differences = integrator.prediction_errors(order);

    // A factor in time under an integral errs in each step by the step's share of that integral.
    std::vector<double> largest = integrator.errors_under_integrals(order);
    const double end = integrator.past().level(0).time;
    const double share = (end - integrator.time()) / std::max(end, 0.01 * settings.end_time);
    for (unsigned int j = 0; j <= order; ++j)
      largest[j] *= j == 0 ? 0. : share / (j + 1) / std::max(settings.relative_tolerance, 1e-12);

    double worst_error = 0.;
    for (std::size_t f = 0; f < fields.size(); ++f)
      {
        const std::vector<double> errors = fields[f].estimate(differences[f]);
        for (unsigned int j = 1; j <= order; ++j)
          largest[j] = std::max(errors[j], largest[j]);
        if (errors[order] >= worst_error)
          {
            worst_error = errors[order];
            worst_field = f;
          }
      }
    return largest;
  }

  double
  ErrorEstimator::estimate_first(const OwnedVector &halfway)
  {
    const Past &past = integrator.past();
    Combination bend(halfway);
    bend.add(-0.5, integrator.solution_at(past.level(0).time));
    bend.add(-0.5, integrator.solution_at(past.level(1).time));
    const std::vector<std::vector<double>> bends = integrator.sizes({bend});
    const std::vector<std::vector<double>> changes = integrator.prediction_errors(0);
    double largest = 0.;
    for (std::size_t f = 0; f < fields.size(); ++f)
      largest = std::max(fields[f].estimate_first(changes[f][0], bends[f][0]), largest);
    return largest;
  }

  void
  ErrorEstimator::accept()
  {
    for (FieldEstimator &field : fields)
      field.accept();
    limit_demands_on_rates();
  }

  void
  ErrorEstimator::restart()
  {
    for (FieldEstimator &field : fields)
      field.restart();
  }

  void
  ErrorEstimator::serialize(Archive &archive)
  {
    for (FieldEstimator &field : fields)
      archive(field);
    if (archive.version() >= 3)
      archive(worst_field);
  }
} // namespace hereditas
