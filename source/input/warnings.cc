#include <hereditas/base/format.h>
#include <hereditas/input/checks.h>
#include <hereditas/input/describe.h>
#include <hereditas/input/samples.h>

#include <cmath>

#include "consistency.h"
#include "poles.h"

namespace hereditas
{
  namespace
  {
    using namespace input;

    std::optional<std::string>
    dominant_delayed_diffusion(const Problem &problem,
                               const std::optional<Samples> &of_mesh_file = std::nullopt)
    {
      Expression instantaneous = problem.equation.coefficients.diffusion;
      std::vector<Expression> delayed;
      for (const DelayTerm &delay : problem.equation.delays)
        if (delay.lag.is_zero())
          instantaneous = instantaneous + delay.coefficients.diffusion;
        else if (!delay.coefficients.diffusion.is_zero())
          delayed.push_back(delay.coefficients.diffusion);
      if (delayed.empty())
        return std::nullopt;

      std::vector<Expression> all = delayed;
      all.push_back(instantaneous);
      Samples samples = domain_samples(problem, all);
      // What can be told without the mesh has been told before.
      if (of_mesh_file)
        samples = samples.points.empty() ? *of_mesh_file : Samples{};
      for (const double time : sample_times(all, problem.time.end_time))
        {
          std::vector<double> sums(samples.points.size());
          for (const Expression &diffusion : delayed)
            {
              const std::vector<double> values = samples.values(diffusion, time);
              for (std::size_t i = 0; i < sums.size(); ++i)
                sums[i] += std::abs(values[i]);
            }
          const std::vector<double> bounds = samples.values(instantaneous, time);
          for (std::size_t i = 0; i < sums.size(); ++i)
            if (sums[i] > bounds[i] + 1e-12 * std::abs(bounds[i]))
              return delayed.front().origin() + ": the delayed diffusion" +
                     (delayed.size() > 1 ? ", summed over all delays," : "") +
                     " exceeds the instantaneous one in size (" + rounded_text(sums[i]) +
                     " against " + rounded_text(bounds[i]) + "), so fine modes can grow.";
        }
      return std::nullopt;
    }

    /** Papers write K(t) for what is K(age) here. */
    std::optional<std::string>
    kernel_without_age(const Problem &problem)
    {
      for (const MemoryTerm &memory : problem.equation.memories)
        if (memory.kernel.depends_on(variables::t) && !memory.kernel.depends_on(variables::age))
          return memory.kernel.origin() +
                 ": the kernel uses t, the present time, and not age, so it weighs all of the "
                 "past alike. For K(t - s), write age in place of t. If a factor in t is meant, "
                 "move it to the term's coefficients or to the source.";
      return std::nullopt;
    }

    std::optional<std::string>
    stagnant_shape_parameter(const Problem &problem)
    {
      if (study_extent(problem.study).mesh_halvings == 0)
        return std::nullopt;
      const std::vector<Expression> &shapes = problem.element.shape_parameter;
      for (unsigned int d = 0; d < shapes.size(); ++d)
        {
          const double width = problem.mesh.cell_width(d);
          const std::array<double, 2> widths{width, 1e-6 * width};
          std::array<double, 2> values{};
          shapes[d].evaluate(Arguments().set_array(variables::h, widths.data()), widths.size(),
                             values.data());
          if (std::abs(values[1]) > 0.01 * std::abs(values[0]))
            return shapes[d].origin() +
                   ": the shape parameter does not shrink with h, so the study "
                   "in space will not converge; use a multiple of h.";
        }
      return std::nullopt;
    }
  } // namespace

  std::optional<std::string>
  delayed_diffusion_warning(const Problem &problem,
                            const std::vector<Point> &points,
                            const std::vector<double> &materials)
  {
    return dominant_delayed_diffusion(problem, Samples{points, materials});
  }

  std::vector<std::string>
  warnings(const Problem &problem)
  {
    std::vector<std::string> result = problem.notes;
    for (const auto &doubt : {pole_warning(problem), dominant_delayed_diffusion(problem),
                              kernel_without_age(problem), stagnant_shape_parameter(problem)})
      if (doubt)
        result.push_back(*doubt);
    return result;
  }
} // namespace hereditas
