// Compares the pass over the exponential modes with the plainest loop that moves the same bytes.
#include <hereditas/history/fading_modes.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>

namespace
{
  using namespace hereditas;

  double
  best_seconds(const std::function<void()> &work)
  {
    double best = INFINITY;
    for (int repeat = 0; repeat < 12; ++repeat)
      {
        const auto start = std::chrono::steady_clock::now();
        work();
        best = std::min(
          best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
      }
    return best;
  }

  void
  measure(const std::size_t n_unknowns)
  {
    constexpr std::size_t n_modes = 30, n_levels = 6;
    ExponentialSum sum;
    for (std::size_t j = 0; j < n_modes; ++j)
      sum.modes.push_back({0.1 * static_cast<double>(j), 1.});
    FadingModes modes(sum, 1e-7);
    OwnedVector integral(n_unknowns);
    const std::vector<OwnedVector> levels(n_levels, OwnedVector(n_unknowns, 1.));
    Piece piece{0., 0.1, 0, {}};
    for (const OwnedVector &level : levels)
      piece.nodes.push_back({&level, {1.}});
    const double pass = best_seconds([&] {
      piece.start = piece.end;
      piece.end += 0.1;
      modes.update({piece}, {}, piece.end + 0.1, piece.end + 0.2, integral);
    });

    OwnedVector array(n_modes * n_unknowns, 1.);
    const double stream = best_seconds([&] { scale(array, 1.0000001); });

    const double gigabytes = 1e-9 * sizeof(double) * static_cast<double>(n_unknowns);
    const double of_pass = gigabytes * (2 * n_modes + n_levels + 1) / pass,
                 of_stream = gigabytes * 2 * n_modes / stream;
    std::printf("| %zu | %.1f GB/s | %.1f GB/s | %.0f%% |\n", n_unknowns, of_pass, of_stream,
                100. * of_pass / of_stream);
  }
} // namespace

int
main()
{
  std::puts(
    "| unknowns | history pass, 30 modes | scaling an array in place | share |\n|---|---|---|---|");
  for (const std::size_t n_unknowns : {16641, 66049, 1000000})
    measure(n_unknowns);
}
