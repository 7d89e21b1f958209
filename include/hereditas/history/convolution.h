#pragma once

#include <hereditas/history/fading_modes.h>
#include <hereditas/history/past.h>

namespace hereditas
{
  /**
   * The integral of a kernel against the past. Each piece is integrated exactly as the polynomial
   * that it is. With a sum of exponentials, all but the newest pieces and the one that the window
   * cuts are kept in FadingModes instead, and a step costs the same however long the past.
   */
  class Convolution
  {
  public:
    /** What stands for the integrand on a computed piece. But for the last, the prehistory is taken
     * as it is. */
    enum class Integrand
    {
      hermite,
      slope,

      /** The slope, of the prehistory too. */
      slope_throughout
    };

    /** Without a @p window it covers the times from 0 on. */
    Convolution(const Past &past,
                Integrand integrand,
                std::unique_ptr<Kernel> kernel,
                std::optional<double> window,
                std::optional<FadingModes> modes);

    /** The integral at @p time, with @p kernel_time for the kernel's t. The past is final up to @p
     * present, and may go on with a trial step. */
    Combination
    at(double present, double time, double kernel_time);

    /** The earliest time whose piece is still needed. */
    double
    oldest_needed(double present) const;

    std::size_t
    stored_vectors() const;

    void
    collect(std::vector<OwnedVector *> &stored);

    void
    serialize(Archive &archive);

  private:
    Piece
    piece(std::size_t index) const;
    void
    integrate_directly(double from, double to, double time, double kernel_time, Combination &sum)
      const;
    const OwnedVector &
    update_modes(FadingModes &fading, double from, double present, double time);

    const Past &past;
    Integrand integrand;
    std::unique_ptr<Kernel> kernel;
    std::optional<double> window;
    std::optional<FadingModes> modes;

    /** The stretch of whole pieces that the modes hold. */
    double faded_from = 0.;
    double faded_to = 0.;

    /** The integral over that stretch. */
    OwnedVector faded;
  };
} // namespace hereditas
