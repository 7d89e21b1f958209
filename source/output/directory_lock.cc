#include <hereditas/base/error.h>
#include <hereditas/output/directory_lock.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

namespace hereditas
{
  namespace
  {
    /** There a lock on a directory holds on one node only, and one on a file for all. */
    bool
    is_on_network(const std::filesystem::path &directory)
    {
      // NFS, Lustre, GPFS, BeeGFS, Ceph, PanFS, CIFS, SMB2, FUSE
      constexpr std::array<std::uint32_t, 9> types = {0x6969,     0x0bd00bd0, 0x47504653,
                                                      0x19830326, 0x00c36400, 0xaad7aaea,
                                                      0xff534d42, 0xfe534d42, 0x65735546};
      struct statfs system = {};
      return statfs(directory.c_str(), &system) == 0 &&
             std::count(types.begin(), types.end(), static_cast<std::uint32_t>(system.f_type)) > 0;
    }

    bool
    is_same_file(const int descriptor, const std::filesystem::path &path)
    {
      struct stat opened = {}, named = {};
      return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
             opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
    }
  } // namespace

  DirectoryLock::DirectoryLock(const std::filesystem::path &directory, const std::string &origin)
  {
    // A run that is just ending may remove what this one has opened, hence several attempts.
    for (unsigned int attempt = 0; attempt < 3; ++attempt)
      {
        create(directory);
        lock_file = is_on_network(directory) ? directory / ".hereditas-lock" : "";
        descriptor = lock_file.empty() ?
                       open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC) :
                       open(lock_file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0)
          continue;
        const bool in_use = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!in_use && is_same_file(descriptor, lock_file.empty() ? directory : lock_file))
          return;
        close(descriptor);
        descriptor = -1;
        if (in_use)
          throw InputError(origin, "the directory " + directory.string() +
                                     " is in use by another run; wait for that to end, or choose "
                                     "another directory with --output");
      }
  }

  void
  DirectoryLock::create(const std::filesystem::path &directory)
  {
    std::filesystem::path part;
    for (const std::filesystem::path &name : directory)
      if (std::error_code error; std::filesystem::create_directory(part /= name, error))
        created.push_back(part);
  }

  DirectoryLock::~DirectoryLock()
  {
    if (descriptor >= 0 && !lock_file.empty())
      unlink(lock_file.c_str());
    if (descriptor >= 0)
      close(descriptor);
    for (auto directory = created.rbegin(); directory != created.rend(); ++directory)
      rmdir(directory->c_str());
  }
} // namespace hereditas
