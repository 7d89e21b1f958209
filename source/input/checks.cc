#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/checks.h>
#include <hereditas/input/samples.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  void
  check_diffusion(const Problem &problem,
                  const std::vector<Point> &points,
                  const std::vector<double> &materials)
  {
    const Expression &diffusion = problem.equation.coefficients.diffusion;
    const double end_time = problem.time.end_time;
    const input::Samples samples{points, materials};
    const double lowest = -samples.round_off(diffusion, end_time);
    for (const double time : input::sample_times({diffusion}, end_time))
      {
        const std::vector<double> values = samples.values(diffusion, time);
        const auto negative = std::find_if(values.begin(), values.end(), [&](const double value) {
          return std::isfinite(value) && value < lowest;
        });
        if (negative == values.end())
          continue;

        std::string cause = "must not be negative, but is " + rounded_text(*negative);
        if (diffusion.depends_on_position())
          cause +=
            " at " + input::position_text(points[negative - values.begin()], problem.dimension);
        if (diffusion.depends_on(variables::t))
          cause += " when t = " + rounded_text(time);
        throw InputError(problem.origin("Equation/Diffusion"), cause);
      }
  }
} // namespace hereditas
