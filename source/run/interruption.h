#pragma once

#include <array>
#include <csignal>

namespace hereditas
{
  /** While one of these lives, SIGINT and SIGTERM ask the program to stop instead of ending it. */
  class Interruption
  {
  public:
    Interruption()
    {
      flag = 0;
      for (std::size_t i = 0; i < signals.size(); ++i)
        previous[i] = std::signal(signals[i], [](int) { flag = 1; });
    }

    ~Interruption()
    {
      // A repeated signal must not cut off the last message.
      for (std::size_t i = 0; flag == 0 && i < signals.size(); ++i)
        std::signal(signals[i], previous[i]);
    }

    Interruption(const Interruption &) = delete;
    Interruption &
    operator=(const Interruption &) = delete;

    bool
    requested() const
    {
      return flag != 0;
    }

  private:
    static constexpr std::array signals = {SIGINT, SIGTERM};
    static inline volatile std::sig_atomic_t flag = 0;
    std::array<void (*)(int), signals.size()> previous{};
  };
} // namespace hereditas
