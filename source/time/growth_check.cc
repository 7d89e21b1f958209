#include <hereditas/base/mpi.h>
#include <hereditas/time/growth_check.h>

namespace hereditas
{
  bool
  GrowthCheck::is_positive(const double weight,
                           const std::uint64_t revision,
                           const std::function<std::optional<OwnedVector>()> &respond)
  {
    if (revision == safe_revision && weight >= (1. - 1e-6) * safe_weight)
      return true;
    const std::optional<OwnedVector> response = respond();
    if (!response)
      return false;
    double lowest = 0., highest = 0.;
    for (const double value : *response)
      {
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
      }
    // The coefficients of a positive function undershoot in layers, but by less than this share.
    constexpr double undershoot = 0.25;
    if (mpi::min(lowest) < -undershoot * mpi::max(highest))
      return false;
    safe_weight = weight;
    safe_revision = revision;
    return true;
  }

  void
  GrowthCheck::serialize(Archive &archive)
  {
    archive(safe_weight, safe_revision);
  }
} // namespace hereditas
