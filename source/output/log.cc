#include <hereditas/base/launcher.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/log.h>

#include <iostream>

namespace hereditas
{
  Log::Log(const bool quiet)
    : speaks(!quiet && mpi::is_root())
    , interactive(speaks && launcher::output_reaches_terminal())
  {
  }

  Log::~Log()
  {
    erase_progress();
  }

  void
  Log::info(const std::string &line)
  {
    erase_progress();
    if (speaks)
      std::cout << line << std::endl;
  }

  void
  Log::warn(const std::string &sentence)
  {
    erase_progress();
    if (mpi::is_root())
      std::cerr << "warning: " << sentence << std::endl;
  }

  void
  Log::warn_once(const std::string &sentence)
  {
    if (given_once.insert(sentence).second)
      warn(sentence);
  }

  bool
  Log::wants_progress() const
  {
    return interactive &&
           std::chrono::steady_clock::now() - last_progress > std::chrono::milliseconds(100);
  }

  void
  Log::progress(const std::string &line)
  {
    erase_progress();
    std::cout << line << std::flush;
    shows_progress = true;
    last_progress = std::chrono::steady_clock::now();
  }

  void
  Log::erase_progress()
  {
    if (shows_progress)
      std::cout << "\r\033[K" << std::flush;
    shows_progress = false;
  }
} // namespace hereditas
