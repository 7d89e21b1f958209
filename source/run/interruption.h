#pragma once

#include <array>
#include <csignal>

namespace hereditas
{
  /**
   * While one of these lives, the signals of terminals and schedulers ask the program to stop
   * instead of ending it. One that is ignored, as under `nohup`, stays ignored.
   */
  class Interruption
  {
  public:
    Interruption()
    {
      flag = 0;
      for (std::size_t i = 0; i < signals.size(); ++i)
        {
          sigaction(signals[i], nullptr, &previous[i]);
          if (previous[i].sa_handler != SIG_IGN)
            std::signal(signals[i], [](int) { flag = 1; });
        }
    }

    ~Interruption()
    {
      // A repeated signal must not cut off the last message.
      for (std::size_t i = 0; flag == 0 && i < signals.size(); ++i)
        sigaction(signals[i], &previous[i], nullptr);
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
    static constexpr std::array signals = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    static inline volatile std::sig_atomic_t flag = 0;
    std::array<struct sigaction, signals.size()> previous{};
  };
} // namespace hereditas
