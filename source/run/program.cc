#include <hereditas/base/error.h>
#include <hereditas/base/launcher.h>
#include <hereditas/base/mpi.h>
#include <hereditas/run/program.h>

#include <malloc.h>

#include <csignal>
#include <optional>

#include "job_memory.h"

namespace hereditas
{
  namespace
  {
    int
    fail(const std::string &cause, const int status)
    {
      mpi::report_failure("error: " + cause, status);
      return status;
    }
  } // namespace

  int
  run_program(const std::function<void()> &body)
  {
    // A file that passes its size limit is then an error like a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
    // Work vectors come and go in every step. Keep their pages, in place of fetching new ones.
    // The first limit is the highest there is, and covers four million unknowns on a rank.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
    // The idle threads of libraries would each take 64 MB out of `ulimit -v` for a heap.
    mallopt(M_ARENA_MAX, 1);
#endif
    std::optional<mpi::Session> session;
    try
      {
        session.emplace();
        launcher::require_joined_tasks(mpi::size());
        if (mpi::size() > 1)
          agree_on_memory_limit();
        body();
        return 0;
      }
    catch (const InputError &error)
      {
        return fail(error.what(), 2);
      }
    catch (const std::bad_alloc &)
      {
        return fail(
          "out of memory; use fewer cells, a lower degree, Solver/Method = multigrid or more nodes",
          1);
      }
    catch (const std::exception &error)
      {
        return fail(error.what(), 1);
      }
    catch (const int code)
      {
        return fail("Trilinos failed with the code " + std::to_string(code), 1);
      }
  }
} // namespace hereditas
