#include <hereditas/base/error.h>
#include <hereditas/kernel/kernel.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "exponential_fit.h"
#include "kernel_quadrature.h"

namespace hereditas
{
  namespace
  {
    /** A formula in age alone: one partition of the ages serves the whole run. */
    class SteadyKernel : public Kernel
    {
    public:
      SteadyKernel(const Expression &formula, const double oldest_age, const double end_time)
        : function(formula, 0.)
        , partition(partition_ages(function, 0., oldest_age, {1e-40 * oldest_age, 20, 256}))
        , quadrature(function, partition.panels)
        , fastest_growth(2. / std::max(end_time - oldest_age, 1e-6 * oldest_age))
      {
      }

      void
      moments(double /*time*/,
              const std::vector<AgeInterval> &intervals,
              const unsigned int degree,
              std::vector<Moments> &result) const override
      {
        result.resize(intervals.size());
        quadrature.moments(intervals.data(), intervals.size(), degree, result.data());
      }

      std::optional<ExponentialSum>
      exponentials(const double tolerance) const override
      {
        return fit_exponentials(function, partition, tolerance, fastest_growth);
      }

    private:
      KernelFunction function;
      AgePartition partition;
      KernelQuadrature quadrature;

      /** The errors that a mode keeps of what left a window grow with it to the end of the run. */
      double fastest_growth;
    };

    /** Consecutive entries of a list of intervals that cover a range of ages without a gap. */
    struct Run
    {
      std::size_t size = 0;
      double youngest = 0.;
      double oldest = 0.;
      double shortest = 0.;
    };

    /** A gap no wider than the round-off of differences of times up to @p time is none. */
    Run
    run_from(const std::vector<AgeInterval> &intervals, const std::size_t first, const double time)
    {
      const auto [youngest, length] = intervals[first];
      Run run{1, youngest, youngest + length, length};
      for (; first + run.size < intervals.size(); ++run.size)
        {
          const AgeInterval &next = intervals[first + run.size];
          const double oldest = next.youngest + next.length;
          const double round_off = 1e-15 * std::max(oldest, std::abs(time));
          if (next.youngest > run.oldest + round_off || oldest < run.youngest - round_off)
            break;
          run.youngest = std::min(run.youngest, next.youngest);
          run.oldest = std::max(run.oldest, oldest);
          if (next.length > 0.)
            run.shortest = run.shortest > 0. ? std::min(run.shortest, next.length) : next.length;
        }
      return run;
    }

    /** A formula in age and t: every call partitions the ages that it asks for. */
    class ChangingKernel : public Kernel
    {
    public:
      ChangingKernel(Expression kernel_formula, const double oldest_age, const double end_time)
        : formula(std::move(kernel_formula))
        , oldest_age(oldest_age)
      {
        // Without a window the ages end at t. Uneven shares avoid times that are special.
        for (const double share : {0.0137, 0.173, 0.379, 0.613, 0.839, 1.})
          {
            const double time = share * end_time;
            partition(time, 0., oldest_age == end_time ? time : oldest_age, time);
          }
      }

      void
      moments(const double time,
              const std::vector<AgeInterval> &intervals,
              const unsigned int degree,
              std::vector<Moments> &result) const override
      {
        result.assign(intervals.size(), Moments{});
        for (std::size_t first = 0; first < intervals.size();)
          {
            const Run run = run_from(intervals, first, time);
            const double oldest = std::min(run.oldest, oldest_age);
            if (run.shortest > 0.)
              KernelQuadrature({formula, time}, partition(time, std::min(run.youngest, oldest),
                                                          oldest, run.shortest))
                .moments(&intervals[first], run.size, degree, &result[first]);
            first += run.size;
          }
      }

      std::optional<ExponentialSum>
      exponentials(double /*tolerance*/) const override
      {
        return std::nullopt;
      }

    private:
      std::vector<Panel>
      partition(const double time, const double from, const double to, const double shortest) const
      {
        return partition_ages({formula, time}, from, to, {std::min(shortest, to), 4, 256}).panels;
      }

      Expression formula;
      double oldest_age;
    };
  } // namespace

  std::unique_ptr<Kernel>
  make_formula_kernel(const Expression &formula, const double oldest_age, const double end_time)
  {
    try
      {
        if (formula.depends_on(variables::t))
          return std::make_unique<ChangingKernel>(formula, oldest_age, end_time);
        return std::make_unique<SteadyKernel>(formula, oldest_age, end_time);
      }
    catch (const FormulaError &error)
      {
        throw InputError(error.what());
      }
  }
} // namespace hereditas
