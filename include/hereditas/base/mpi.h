#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

/** Operations on all ranks of the run. They cost nothing in a program that has not started MPI. */
namespace hereditas::mpi
{
  /** Starts MPI if a launcher started this program, and ends it. One of these lives in main(). */
  class Session
  {
  public:
    Session();
    ~Session();

    Session(const Session &) = delete;
    Session &
    operator=(const Session &) = delete;
  };

  /** Starts MPI for the libraries that need it even on one rank. */
  void
  start();

  unsigned int
  rank();
  unsigned int
  size();

  inline bool
  is_root()
  {
    return rank() == 0;
  }

  void
  sum(double *values, std::size_t n);
  double
  sum(double value);
  double
  max(double value);
  double
  min(double value);

  /** The arrays of all ranks, one after the other. For char, int and double. */
  template <typename Value>
  std::vector<Value>
  concatenate(const std::vector<Value> &values);

  /** Runs @p work, which must not communicate. If it throws on any rank, this throws on all. */
  void
  together(const std::function<void()> &work);

  /** The same for @p work that the first rank does alone. */
  void
  on_root(const std::function<void()> &work);

  /**
   * Prints the error @p message once, however many ranks call this. If some rank does not within a
   * few seconds, it is waiting for this one, and the whole job is ended with @p status.
   */
  void
  report_failure(const std::string &message, int status);
} // namespace hereditas::mpi
