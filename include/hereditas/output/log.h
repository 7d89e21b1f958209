#pragma once

#include <chrono>
#include <set>
#include <string>

namespace hereditas
{
  /** What a run tells its user. Only the first rank speaks. */
  class Log
  {
  public:
    /** A @p quiet log keeps only the warnings. */
    explicit Log(bool quiet = false);
    ~Log();

    Log(const Log &) = delete;
    Log &
    operator=(const Log &) = delete;

    /** A line on standard output. */
    void
    info(const std::string &line);

    /** A line on standard error. */
    void
    warn(const std::string &sentence);

    /** The same, unless this function has had the @p sentence before. */
    void
    warn_once(const std::string &sentence);

    /** Whether standard output is a terminal whose progress line is due for renewal. */
    bool
    wants_progress() const;

    /** A line that the next output overwrites. */
    void
    progress(const std::string &line);

  private:
    void
    erase_progress();

    const bool speaks;
    const bool interactive;
    bool shows_progress = false;
    std::chrono::steady_clock::time_point last_progress;
    std::set<std::string> given_once;
  };
} // namespace hereditas
