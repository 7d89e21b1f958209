#include <hereditas/base/error.h>
#include <hereditas/output/files.h>
#include <hereditas/output/replaced_results.h>

#include <unistd.h>

#include <algorithm>
#include <array>

namespace hereditas
{
  namespace
  {
    using std::filesystem::path;

    constexpr const char *folder_name = "replaced-results";

    /** The checkpoint is moved first, so that it never stands without the files that it covers. */
    constexpr std::array names_of_results = {
      "checkpoint.bin", "checkpoint-#.#.bin", "parameters.prm",  "probes.csv",
      "probes.svg",     "profiles.csv",       "profiles.svg",    "statistics.csv",
      "steps.csv",      "convergence.csv",    "convergence.svg", "convergence.tex",
      "solution.pvd",   "solution-#.vtu",     "solution-#.pvtu", "solution-#.#.vtu"};

    bool
    is_result(const std::string &name)
    {
      return std::any_of(names_of_results.begin(), names_of_results.end(),
                         [&](const char *pattern) { return fits(name, pattern); });
    }

    void
    move_results(const path &from, const path &to)
    {
      const std::vector<path> files = list_files(from, is_result);
      std::error_code error;
      if (!files.empty())
        std::filesystem::create_directory(to, error);
      for (const char *pattern : names_of_results)
        for (const path &file : files)
          if (!error && fits(file.filename().string(), pattern))
            std::filesystem::rename(file, to / file.filename(), error);
      if (error)
        throw RunError("cannot move the earlier results to " + to.string() + ": " +
                       error.message());
    }

    /** Whether the disk has room for a second set of results of the same size, and as much again.
     */
    bool
    has_room_for_both(const path &directory)
    {
      std::error_code error;
      std::uintmax_t size = 0;
      for (const path &file : list_files(directory, is_result))
        if (const std::uintmax_t bytes = std::filesystem::file_size(file, error); !error)
          size += bytes;
      return std::filesystem::space(directory, error).available >= 2 * size;
    }
  } // namespace

  std::optional<path>
  folder_of_replaced_results(const path &directory)
  {
    const path folder = directory / folder_name;
    return list_files(folder, is_result).empty() ? std::nullopt : std::optional(folder);
  }

  void
  set_results_aside(const path &directory)
  {
    // If results are aside already, the present ones are of a run that did not end. Those are worth
    // more only if that run can be resumed.
    if (std::error_code error; std::filesystem::exists(directory / "checkpoint.bin", error))
      discard_replaced_results(directory);
    if (!folder_of_replaced_results(directory) && has_room_for_both(directory))
      move_results(directory, directory / folder_name);
    remove_files(directory, is_result);
  }

  void
  restore_replaced_results(const path &directory)
  {
    if (const std::optional<path> folder = folder_of_replaced_results(directory))
      {
        remove_files(directory, is_result);
        move_results(*folder, directory);
        rmdir(folder->c_str());
      }
  }

  void
  discard_replaced_results(const path &directory)
  {
    remove_files(directory / folder_name, is_result);
    rmdir((directory / folder_name).c_str());
  }
} // namespace hereditas
