#include <hereditas/base/vectorize.h>
#include <hereditas/history/fading_modes.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    using Complex = std::complex<double>;

    /** The inputs that one sweep over a mode takes in: the nodes of a Hermite piece of top order.
     */
    constexpr std::size_t width = 7;

    /**
     * The part of an input that one pass works on, copied so that it is aligned and stays in the
     * fastest cache for all modes. The gap keeps neighbours out of each other's cache sets.
     */
    struct alignas(64) Chunk
    {
      std::array<double, chunk_size + 8> values{};
    };

    bool
    oscillates(const ExponentialSum::Mode &mode)
    {
      return mode.rate.imag() != 0.;
    }

    /** state = decay state + sum of weight input; integral += output state. Prefetches @p next. */
    HEREDITAS_VECTORIZED void
    sweep(double *__restrict state,
          const double decay,
          const double *weights,
          const Chunk *inputs,
          const double output,
          double *__restrict integral,
          const std::size_t n,
          const double *next)
    {
      std::array<double, width> w{};
      std::copy_n(weights, width, w.begin());
      const auto in = [inputs](const std::size_t l, const std::size_t i) {
        return inputs[l].values[i];
      };
      const auto advance = [&](const std::size_t i) {
        state[i] = (decay * state[i] + w[0] * in(0, i) + w[1] * in(1, i) + w[2] * in(2, i)) +
                   (w[3] * in(3, i) + w[4] * in(4, i) + w[5] * in(5, i) + w[6] * in(6, i));
        integral[i] += output * state[i];
      };
      constexpr std::size_t line = 8;
      std::size_t first = 0;
      for (; first + line <= n; first += line)
        {
          __builtin_prefetch(next + first);
#pragma omp simd
          for (std::size_t i = 0; i < line; ++i)
            advance(first + i);
        }
      for (; first < n; ++first)
        advance(first);
    }

    HEREDITAS_VECTORIZED void
    rotate(double *__restrict real,
           double *__restrict imaginary,
           const Complex factor,
           const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        {
          const double a = real[i], b = imaginary[i];
          real[i] = factor.real() * a - factor.imag() * b;
          imaginary[i] = factor.imag() * a + factor.real() * b;
        }
    }

    /** The vectors that a set of pieces is made of. */
    std::vector<const OwnedVector *>
    nodes_of(const std::vector<Piece> &entering, const std::vector<Piece> &leaving)
    {
      std::vector<const OwnedVector *> nodes;
      for (const std::vector<Piece> *pieces : {&entering, &leaving})
        for (const Piece &piece : *pieces)
          for (const Piece::Node &node : piece.nodes)
            if (std::find(nodes.rbegin(), nodes.rend(), node.vector) == nodes.rend())
              nodes.push_back(node.vector);
      return nodes;
    }

    /** Adds @p sign times the integrals of the @p pieces against exp(-rate (time - s)). */
    void
    add_weights(const std::vector<Piece> &pieces,
                const double sign,
                const Complex rate,
                const double time,
                const std::vector<const OwnedVector *> &nodes,
                std::vector<Complex> &weights)
    {
      for (const Piece &piece : pieces)
        {
          const auto moments = exponential_moments(rate * piece.length(), piece.degree);
          const Complex factor = sign * piece.length() * std::exp(-rate * (time - piece.end));
          for (const Piece::Node &node : piece.nodes)
            {
              Complex sum = 0.;
              for (unsigned int m = 0; m <= piece.degree; ++m)
                sum += node.polynomial[m] * moments[m];
              weights[std::find(nodes.begin(), nodes.end(), node.vector) - nodes.begin()] +=
                factor * sum;
            }
        }
    }

    /**
     * The age beyond which the integral of a @p mode is well below @p tolerance times that of the
     * kernel. The sum starts at its youngest age, and there its modes may be huge and cancel.
     */
    double
    lifetime(const ExponentialSum::Mode &mode, const ExponentialSum &sum, const double tolerance)
    {
      const double rate = mode.rate.real();
      if (rate <= 0.)
        return INFINITY;
      const auto term = [](const ExponentialSum::Mode &m, const double age) {
        return oscillates(m) ? m.weight * std::exp(-m.rate * age) :
                               m.weight * std::exp(-m.rate.real() * age);
      };

      // The kernel's size while the mode is strong. Too small a value only lengthens the life.
      double kernel_size = 0.;
      for (const double share : {0.4, 1.5})
        {
          double value = 0.;
          for (const ExponentialSum::Mode &other : sum.modes)
            value += term(other, sum.youngest_age + share / rate).real();
          kernel_size += std::abs(value);
        }
      // Beyond the inverse of round-off, the weights could not have been fitted.
      const double excess = std::abs(term(mode, sum.youngest_age)) / kernel_size;
      return sum.youngest_age +
             (2. + std::log((excess > 1. ? std::min(excess, 1e16) : 1.) / tolerance)) / rate;
    }

    /** What one pass does to one stored vector. */
    struct Update
    {
      double decay;

      /** If not 1, this vector and the next are first multiplied by it as one complex vector. */
      Complex rotation;

      std::vector<double> weights;
      double output;
    };
  } // namespace

  FadingModes::FadingModes(ExponentialSum exponentials, const double tolerance)
    : exponentials(std::move(exponentials))
  {
    const ExponentialSum &sum = this->exponentials;
    lifetimes.resize(sum.modes.size());
    double longest = 0.;
    for (std::size_t j = lifetimes.size(); j-- > 0;)
      lifetimes[j] = longest = std::max(longest, lifetime(sum.modes[j], sum, tolerance));
  }

  void
  FadingModes::keep_modes_alive_at(const double age, const std::size_t vector_size)
  {
    // A mode that comes back to life starts from zero: all it would hold has faded.
    std::size_t n_vectors = 0;
    for (n_alive = 0; n_alive < lifetimes.size() && age < lifetimes[n_alive]; ++n_alive)
      n_vectors += oscillates(exponentials.modes[n_alive]) ? 2 : 1;
    states.resize(n_vectors);
    for (OwnedVector &state : states)
      state.resize(vector_size, 0.);
  }

  void
  FadingModes::update(const std::vector<Piece> &entering,
                      const std::vector<Piece> &leaving,
                      const double present,
                      const double time,
                      OwnedVector &integral)
  {
    const double elapsed =
      entering.empty() || n_alive == 0 ? 0. : entering.back().end - reference_time;
    if (!entering.empty())
      {
        reference_time = entering.back().end;
        keep_modes_alive_at(present - reference_time, integral.size());
      }

    const std::vector<const OwnedVector *> nodes = nodes_of(entering, leaving);
    const std::size_t n_inputs = (nodes.size() + width - 1) / width * width;
    std::vector<Update> updates;
    for (std::size_t j = 0; j < n_alive; ++j)
      {
        const ExponentialSum::Mode &mode = exponentials.modes[j];
        std::vector<Complex> weights(n_inputs);
        add_weights(entering, 1., mode.rate, reference_time, nodes, weights);
        add_weights(leaving, -1., mode.rate, reference_time, nodes, weights);
        const Complex decay = std::exp(-mode.rate * elapsed);
        const Complex output = mode.weight * std::exp(-mode.rate * (time - reference_time));
        const auto part = [&](const Complex direction) {
          std::vector<double> result(n_inputs);
          std::transform(weights.begin(), weights.end(), result.begin(),
                         [&](const Complex w) { return (w * direction).real(); });
          return result;
        };
        updates.push_back({oscillates(mode) ? 1. : decay.real(), oscillates(mode) ? decay : 1.,
                           part(1.), output.real()});
        if (oscillates(mode))
          updates.push_back({1., 1., part({0., -1.}), -output.imag()});
      }

    if (nodes.empty() && elapsed == 0.)
      {
        Combination sum;
        for (std::size_t j = 0; j < states.size(); ++j)
          sum.add(updates[j].output, states[j]);
        return sum.evaluate(integral);
      }

    std::vector<Chunk> inputs(std::max(n_inputs, width));
    for (Update &update : updates)
      update.weights.resize(inputs.size(), 0.);
    for (std::size_t first = 0; first < integral.size(); first += chunk_size)
      {
        const std::size_t n = std::min(chunk_size, integral.size() - first);
        for (std::size_t l = 0; l < nodes.size(); ++l)
          std::copy_n(nodes[l]->data() + first, n, inputs[l].values.begin());
        Chunk sum;
        for (std::size_t j = 0; j < states.size(); ++j)
          {
            const Update &update = updates[j];
            if (update.rotation != 1.)
              rotate(&states[j][first], &states[j + 1][first], update.rotation, n);
            for (std::size_t l = 0; l < inputs.size(); l += width)
              sweep(&states[j][first], l == 0 ? update.decay : 1., &update.weights[l], &inputs[l],
                    l + width == inputs.size() ? update.output : 0., sum.values.data(), n,
                    &states[std::min(j + 2, states.size() - 1)][first]);
          }
        std::copy_n(sum.values.begin(), n, &integral[first]);
      }
  }

  void
  FadingModes::collect(std::vector<OwnedVector *> &stored)
  {
    for (OwnedVector &state : states)
      stored.push_back(&state);
  }

  void
  FadingModes::serialize(Archive &archive)
  {
    archive(reference_time, n_alive, states);
  }
} // namespace hereditas
