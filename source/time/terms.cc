#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/history/convolution.h>
#include <hereditas/time/resolution.h>
#include <hereditas/time/terms.h>

#include <cassert>

namespace hereditas
{
  namespace
  {
    Combination
    newest_slope(const Past &past)
    {
      return past.pieces().back().derivative().value(past.level(0).time);
    }

    class Slope : public Term
    {
    public:
      explicit Slope(const Past &past)
        : past(past)
      {
      }

      Combination
      value(const Instant &) override
      {
        return newest_slope(past);
      }

      double
      oldest_needed(const double present) const override
      {
        return present;
      }

    private:
      const Past &past;
    };

    class Delay : public Term
    {
    public:
      Delay(const Past &past, Lag lag, const bool of_rate)
        : past(past)
        , lag(std::move(lag))
        , of_rate(of_rate)
      {
      }

      Combination
      value(const Instant &instant) override
      {
        const double source = lag.source_time(instant.inside);
        const double time = source == instant.inside ? instant.time : source;
        return of_rate ? past.slope(time) : past.value(time);
      }

      double
      oldest_needed(const double present) const override
      {
        return lag.oldest_needed(present);
      }

    private:
      const Past &past;
      Lag lag;
      bool of_rate;
    };

    /** How a kernel is applied. */
    struct KernelRule
    {
      std::unique_ptr<Kernel> kernel;
      std::optional<double> window;
      std::optional<FadingModes> modes;
      std::string method;
    };

    class Integral : public Term
    {
    public:
      Integral(const Past &past, const Convolution::Integrand integrand, KernelRule rule)
        : convolution(past, integrand, std::move(rule.kernel), rule.window, std::move(rule.modes))
        , description(std::move(rule.method))
      {
      }

      Combination
      value(const Instant &instant) override
      {
        return convolution.at(instant.present, instant.time, instant.inside);
      }

      double
      oldest_needed(const double present) const override
      {
        return convolution.oldest_needed(present);
      }

      std::size_t
      stored_vectors() const override
      {
        return convolution.stored_vectors();
      }

      void
      collect(std::vector<OwnedVector *> &stored) override
      {
        convolution.collect(stored);
      }

      std::string
      method() const override
      {
        return description;
      }

      void
      serialize(Archive &archive) override
      {
        archive(convolution);
      }

    private:
      Convolution convolution;
      std::string description;
    };

    /**
     * Integrating the stepping polynomial is an Adams method, which is unstable where the memory
     * term is the stiffest one. So the running integral of u is stepped by the same formula as u,
     * and the kernel is applied to its slope. This is as stable as the formula itself.
     */
    class StiffIntegral : public Term
    {
    public:
      StiffIntegral(const Past &past,
                    const std::shared_ptr<const Prehistory> &prehistory,
                    KernelRule rule)
        : past(past)
        , running(prehistory, OwnedVector(past.level(0).values.size(), 0.))
        , integral(running, Convolution::Integrand::slope, std::move(rule))
      {
      }

      Combination
      value(const Instant &instant) override
      {
        if (instant.time == instant.present)
          return integral.value(instant);
        const OwnedVector &unknown = running.append(past.level(0).time, past.level(0).degree);
        Combination sum = integral.value(instant);
        sum.substitute(unknown, newest_level());
        running.remove_newest();
        return sum;
      }

      void
      accept() override
      {
        OwnedVector &newest = running.append(past.level(0).time, past.level(0).degree);
        newest_level().evaluate(newest);
        running.forget_before(integral.oldest_needed(past.level(0).time));
      }

      double
      oldest_needed(const double present) const override
      {
        return present;
      }

      std::size_t
      stored_vectors() const override
      {
        return running.stored_vectors() + integral.stored_vectors();
      }

      void
      collect(std::vector<OwnedVector *> &stored) override
      {
        running.collect(stored);
        integral.collect(stored);
      }

      std::string
      method() const override
      {
        return integral.method();
      }

      void
      serialize(Archive &archive) override
      {
        archive(running, integral);
      }

    private:
      /** The running integral's new level, for which its slope is the new level of u. */
      Combination
      newest_level() const
      {
        Combination slope = newest_slope(running), result;
        const double weight = slope.weight_of(running.level(0).values);
        slope.substitute(running.level(0).values, {});
        result.add(1. / weight, past.level(0).values);
        result.add(-1. / weight, slope);
        return result;
      }

      const Past &past;
      Past running;
      Integral integral;
    };

    std::string
    describe_sum(const ExponentialSum &sum, const double tolerance)
    {
      std::size_t count = 0;
      for (const ExponentialSum::Mode &mode : sum.modes)
        count += mode.rate.imag() != 0. ? 2 : 1;
      return "fast history, a sum of " + std::to_string(count) +
             (count == 1 ? " exponential" : " exponentials") + " checked to " +
             rounded_text(tolerance, 1);
    }

    /** In a window, what leaves is subtracted again, and a growing mode would magnify the
     * round-off. */
    bool
    grows_too_much(const ExponentialSum &sum, const double end_time)
    {
      return !sum.modes.empty() && sum.modes.front().rate.real() * end_time < -7.;
    }

    std::unique_ptr<Term>
    make_time_derivative(const Past &past, const double order, const TimeSettings &settings)
    {
      if (order == 1.)
        return std::make_unique<Slope>(past);
      // The error of this sum is relative at every age and changes sign, so it largely cancels.
      const double tolerance = history_tolerance(settings) * (settings.step ? 1. : 10.);
      KernelRule rule;
      rule.kernel = make_caputo_kernel(order, 0.1 * resolution::shortest_share * settings.end_time,
                                       settings.end_time);
      rule.method = "Caputo derivative: quadrature over the stored past";
      if (const std::optional<ExponentialSum> sum = rule.kernel->exponentials(tolerance))
        {
          rule.modes.emplace(*sum, tolerance);
          rule.method = "Caputo derivative: " + describe_sum(*sum, tolerance) +
                        ", of which a step keeps those that have not faded";
        }
      return std::make_unique<Integral>(past, Convolution::Integrand::slope, std::move(rule));
    }

    std::unique_ptr<Term>
    make_memory(const Past &past,
                const std::shared_ptr<const Prehistory> &prehistory,
                const Reading &memory,
                std::unique_ptr<Kernel> kernel,
                const bool stiff,
                const TimeSettings &settings)
    {
      const double tolerance = history_tolerance(settings);
      if (memory.window && *memory.window < 1e-12 * settings.end_time)
        throw InputError(memory.kernel.origin(),
                         "its Window is below 1e-12 times the end time, which round-off cannot "
                         "resolve; use a Reaction or Diffusion in the equation itself");
      std::optional<ExponentialSum> sum;
      if (memory.method != MemoryMethod::stored)
        sum = kernel->exponentials(tolerance);
      if (sum && memory.window && grows_too_much(*sum, settings.end_time))
        sum.reset();

      const std::string obstacle =
        memory.kernel.depends_on(variables::t) ?
          "the kernel depends on t" :
          "no sum of exponentials matches the kernel to " + rounded_text(tolerance, 1);
      if (!sum && memory.method == MemoryMethod::exponentials)
        throw InputError(memory.kernel.origin(), "Method = exponentials cannot be used, since " +
                                                   obstacle + "; use auto or stored");

      const bool multistep =
        settings.scheme != Scheme::crank_nicolson && settings.scheme != Scheme::forward_euler;
      const bool running = stiff && multistep && settings.start == Start::ramp;
      KernelRule rule{std::move(kernel), memory.window, std::nullopt, memory.label + ": "};
      if (sum)
        {
          rule.modes.emplace(*sum, tolerance);
          rule.method += describe_sum(*sum, tolerance);
        }
      else
        rule.method += std::string(running || memory.of_rate ? "product" : "Hermite") +
                       " quadrature over the stored past" +
                       (memory.method == MemoryMethod::stored ? "" : ", since " + obstacle);

      if (running)
        return std::make_unique<StiffIntegral>(past, prehistory, std::move(rule));
      return std::make_unique<Integral>(past,
                                        memory.of_rate ? Convolution::Integrand::slope_throughout :
                                                         Convolution::Integrand::hermite,
                                        std::move(rule));
    }
  } // namespace

  double
  history_tolerance(const TimeSettings &settings)
  {
    // With a fixed step the tolerance says nothing about the error, so it must not spoil the order.
    const double relative = settings.relative_tolerance > 0. ? settings.relative_tolerance : 1e-10;
    return std::clamp(0.1 * relative, 1e-12, settings.step ? 1e-10 : 1e-5);
  }

  std::unique_ptr<Term>
  make_term(const Reading &reading,
            const Past &past,
            const std::shared_ptr<const Prehistory> &prehistory,
            const TimeSettings &settings,
            const std::function<bool(const Kernel &)> &is_stiff)
  {
    assert(reading.kind != Reading::Kind::value && "the value needs no term");
    if (reading.kind == Reading::Kind::rate)
      return make_time_derivative(past, reading.order, settings);
    if (reading.kind == Reading::Kind::delay)
      return std::make_unique<Delay>(past, Lag(reading.lag, settings.end_time), reading.of_rate);
    std::unique_ptr<Kernel> kernel = make_formula_kernel(
      reading.kernel, reading.window.value_or(settings.end_time), settings.end_time);
    // A kernel that is applied to the slope is as stable as the formula of the step.
    const bool stiff = !reading.of_rate && is_stiff(*kernel);
    return make_memory(past, prehistory, reading, std::move(kernel), stiff, settings);
  }
} // namespace hereditas
