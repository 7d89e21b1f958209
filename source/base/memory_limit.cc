#include <hereditas/base/error.h>
#include <hereditas/base/lapack.h>
#include <hereditas/base/memory_limit.h>

#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <fstream>
#include <iterator>
#include <optional>
#include <sstream>

namespace hereditas
{
  namespace
  {
    using std::filesystem::path;

    std::optional<JobMemory> agreed_memory;

    /** In bytes. Pages of files are not `resident` here: they are shared, and can be dropped. */
    struct Usage
    {
      double mapped = 0.;
      double writable = 0.;
      double resident = 0.;
    };

    Usage
    current_usage()
    {
      const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
      double mapped = 0., resident = 0., shared = 0., unused = 0., writable = 0.;
      std::ifstream("/proc/self/statm") >> mapped >> resident >> shared >> unused >> unused >>
        writable;
      return {page * mapped, page * writable, page * (resident - shared)};
    }

    double
    soft_limit(const int resource)
    {
      rlimit limit{};
      const bool is_set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
      return is_set ? static_cast<double>(limit.rlim_cur) : INFINITY;
    }

    MemoryLimit
    tighter(const MemoryLimit &a, const MemoryLimit &b)
    {
      return b.bytes < a.bytes ? b : a;
    }

    MemoryLimit
    room_under_ulimit(const Usage &usage)
    {
      return tighter({soft_limit(RLIMIT_AS) - usage.mapped, "ulimit -v"},
                     {soft_limit(RLIMIT_DATA) - usage.writable, "ulimit -d"});
    }

    bool
    lists_memory(const std::string &controllers)
    {
      return ("," + controllers + ",").find(",memory,") != std::string::npos;
    }

    bool
    contains(const path &folder, const path &inner)
    {
      return std::mismatch(folder.begin(), folder.end(), inner.begin(), inner.end()).first ==
             folder.end();
    }

    /** Where the cgroup of this @p name is mounted. A container mounts only a part of the tree. */
    path
    mounted_folder(const path &root, const path &name, const bool is_version_1)
    {
      std::ifstream mounts(root / "proc/self/mountinfo");
      for (std::string line; std::getline(mounts, line);)
        {
          // ID, parent, device, part of the tree, mount point, ..., type, source, options
          std::istringstream stream(line);
          const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
          if (words.size() < 10)
            continue;
          const std::string &type = words[words.size() - 3];
          if ((is_version_1 ? type == "cgroup" && lists_memory(words.back()) : type == "cgroup2") &&
              contains(words[3], name))
            {
              const path mount_point = root / path(words[4]).relative_path();
              return name == words[3] ? mount_point :
                                        mount_point / name.lexically_relative(words[3]);
            }
        }
      return {};
    }

    /** Version 2 writes "max" for no limit, and version 1 a huge number. */
    double
    cgroup_limit(const path &folder)
    {
      for (const char *file : {"memory.max", "memory.limit_in_bytes"})
        if (double bytes = 0.; std::ifstream(folder / file) >> bytes)
          return bytes;
      return INFINITY;
    }
  } // namespace

  path
  memory_cgroup(const path &root)
  {
    path unified;
    std::ifstream memberships(root / "proc/self/cgroup");
    for (std::string id, controllers, name; std::getline(memberships, id, ':') &&
                                            std::getline(memberships, controllers, ':') &&
                                            std::getline(memberships, name);)
      if (lists_memory(controllers))
        return mounted_folder(root, name, true);
      else if (controllers.empty())
        unified = mounted_folder(root, name, false);
    return unified;
  }

  MemoryLimit
  find_memory_limit(const path &cgroup, const std::vector<path> &cgroups_on_node)
  {
    assert(std::count(cgroups_on_node.begin(), cgroups_on_node.end(), cgroup) > 0 &&
           "this rank is among those of its node");
    // Measured once, so that a later check does not count the problem's own arrays twice.
    static const Usage libraries = current_usage();
    const auto share = [&](const double bytes, const path &folder) {
      const auto n_ranks = std::count_if(cgroups_on_node.begin(), cgroups_on_node.end(),
                                         [&](const path &own) { return contains(folder, own); });
      return bytes / static_cast<double>(n_ranks) - libraries.resident;
    };

    const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    MemoryLimit limit =
      tighter({share(physical, {}), "the physical memory"}, room_under_ulimit(libraries));
    for (path folder = cgroup; folder.has_relative_path(); folder = folder.parent_path())
      limit = tighter(limit, {share(cgroup_limit(folder), folder),
                              "the memory limit of the job or container (its cgroup)"});
    limit.bytes = std::max(limit.bytes, 0.);
    return limit;
  }

  JobMemory
  job_memory()
  {
    if (agreed_memory)
      return *agreed_memory;
    const path cgroup = memory_cgroup();
    return {1, find_memory_limit(cgroup, {cgroup})};
  }

  void
  set_job_memory(const JobMemory &memory)
  {
    agreed_memory = memory;
  }

  void
  require_address_space(const double bytes, const std::string &user)
  {
    if (const MemoryLimit room = room_under_ulimit(current_usage()); room.bytes < bytes)
      throw InputError(room.cause,
                       "this limit leaves too little memory for " + user + "; raise it by " +
                         std::to_string(std::lround(std::ceil((bytes - room.bytes) / 1024.))) +
                         " KiB, and by what the problem needs");
  }

  void
  reserve_blas_buffer()
  {
    static bool is_reserved = false;
    if (is_reserved || dlsym(RTLD_DEFAULT, "openblas_get_config") == nullptr)
      return;
    // The buffer has 128 MiB on x86-64, and is not touched until it is used.
    require_address_space(129 << 20, "the work space of OpenBLAS");
    // A small product may do without the buffer, but a factorisation never does.
    const int one = 1;
    double matrix = 1., right_hand_side = 1.;
    int pivot = 0, status = 0;
    dgesv_(&one, &one, &matrix, &one, &pivot, &right_hand_side, &one, &status);
    is_reserved = true;
  }
} // namespace hereditas
