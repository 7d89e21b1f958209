#include <hereditas/history/convolution.h>

#include <algorithm>

namespace hereditas
{
  Convolution::Convolution(const Past &past,
                           const Integrand integrand,
                           std::unique_ptr<Kernel> kernel,
                           const std::optional<double> window,
                           std::optional<FadingModes> modes)
    : past(past)
    , integrand(integrand)
    , kernel(std::move(kernel))
    , window(window)
    , modes(std::move(modes))
    , faded_from(-window.value_or(0.))
    , faded_to(faded_from)
  {
  }

  Piece
  Convolution::piece(const std::size_t index) const
  {
    const Piece &plain = past.pieces()[index];
    if (integrand == Integrand::slope_throughout)
      return plain.derivative();
    if (plain.start < 0.)
      return plain;
    return integrand == Integrand::slope ? plain.derivative() : past.hermite_piece(index);
  }

  Combination
  Convolution::at(const double present, const double time, const double kernel_time)
  {
    const double from = window ? time - *window : 0.;
    Combination sum;
    if (modes)
      sum.add(1., update_modes(*modes, from, present, time));
    if (faded_from < faded_to)
      {
        integrate_directly(from, faded_from, time, kernel_time, sum);
        integrate_directly(faded_to, time, time, kernel_time, sum);
      }
    else
      integrate_directly(from, time, time, kernel_time, sum);
    return sum;
  }

  const OwnedVector &
  Convolution::update_modes(FadingModes &fading,
                            const double from,
                            const double present,
                            const double time)
  {
    const std::deque<Piece> &pieces = past.pieces();
    std::vector<Piece> leaving, entering;
    for (std::size_t i = past.piece_after(faded_from); faded_from < std::min(from, faded_to); ++i)
      {
        leaving.push_back(piece(i));
        faded_from = pieces[i].end;
      }
    for (std::size_t i = past.piece_after(faded_to);
         i < pieces.size() && pieces[i].end < present &&
         present - pieces[i].end >= fading.youngest_age();
         ++i)
      {
        faded_to = pieces[i].end;
        if (pieces[i].start < from)
          faded_from = faded_to;
        else
          entering.push_back(piece(i));
      }
    faded.resize(past.level(0).values.size());
    fading.update(entering, leaving, present, time, faded);
    return faded;
  }

  void
  Convolution::integrate_directly(const double from,
                                  const double to,
                                  const double time,
                                  const double kernel_time,
                                  Combination &sum) const
  {
    if (!(from < to))
      return;
    std::vector<Piece> parts;
    std::vector<AgeInterval> ages;
    unsigned int degree = 0;
    for (std::size_t i = past.piece_after(from);
         i < past.pieces().size() && past.pieces()[i].start < to; ++i)
      {
        Piece &part = parts.emplace_back(piece(i));
        if (part.start < from || part.end > to)
          part = part.restricted(std::max(part.start, from), std::min(part.end, to));
        const double youngest = time - part.end;
        // In ages the window ends exactly, which time - window does not.
        ages.push_back({youngest, window && part.start <= time - *window ?
                                    std::max(0., *window - youngest) :
                                    part.length()});
        degree = std::max(degree, part.degree);
      }
    std::vector<Moments> moments;
    kernel->moments(kernel_time, ages, degree, moments);
    for (std::size_t i = 0; i < parts.size(); ++i)
      parts[i].integrate(moments[i], sum);
  }

  double
  Convolution::oldest_needed(const double present) const
  {
    if (window)
      return faded_from < faded_to ? std::min(faded_from, present - *window) : present - *window;
    return faded_to;
  }

  std::size_t
  Convolution::stored_vectors() const
  {
    return modes ? modes->stored_vectors() : 0;
  }

  void
  Convolution::collect(std::vector<OwnedVector *> &stored)
  {
    if (modes)
      modes->collect(stored);
  }

  void
  Convolution::serialize(Archive &archive)
  {
    archive(faded_from, faded_to);
    if (modes)
      archive(*modes);
  }
} // namespace hereditas
