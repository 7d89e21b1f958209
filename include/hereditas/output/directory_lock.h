#pragma once

#include <filesystem>
#include <vector>

namespace hereditas
{
  /**
   * Keeps other runs out of an output directory. The kernel holds the lock, so it ends with the
   * process, however that ends. Where a file system has no locks, the run goes on without one.
   */
  class DirectoryLock
  {
  public:
    /** Creates the directory if it can. Throws InputError, naming @p origin, if it is in use. */
    DirectoryLock(const std::filesystem::path &directory, const std::string &origin);

    /** Removes the directories that it created, if they have stayed empty. */
    ~DirectoryLock();

    DirectoryLock(const DirectoryLock &) = delete;
    DirectoryLock &
    operator=(const DirectoryLock &) = delete;

  private:
    void
    create(const std::filesystem::path &directory);

    /** The innermost comes last. */
    std::vector<std::filesystem::path> created;

    /** Empty if the directory itself is locked. */
    std::filesystem::path lock_file;
    int descriptor = -1;
  };
} // namespace hereditas
