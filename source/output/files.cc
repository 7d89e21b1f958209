#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/output/files.h>

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace hereditas
{
  namespace
  {
    constexpr std::string_view temporary_suffix = ".partial";

    constexpr std::array names_of_results = {
      "parameters.prm", "probes.csv",        "probes.svg",      "statistics.csv",
      "steps.csv",      "convergence.csv",   "convergence.svg", "convergence.tex",
      "solution.pvd",   "solution-#.vtu",    "solution-#.pvtu", "solution-#.#.vtu",
      "checkpoint.bin", "checkpoint-#.#.bin"};

    std::string
    without_temporary_suffix(const std::filesystem::path &path)
    {
      return (path.extension() == temporary_suffix ? path.stem() : path.filename()).string();
    }

    bool
    is_result(const std::string &name)
    {
      return std::any_of(names_of_results.begin(), names_of_results.end(),
                         [&](const std::string &pattern) { return fits(name, pattern); });
    }
  } // namespace

  OutputFile::OutputFile(std::filesystem::path file_path, const std::uint64_t kept_bytes)
    : path(std::move(file_path))
    , n_bytes(kept_bytes)
  {
    if (kept_bytes > 0 && truncate(path.c_str(), static_cast<off_t>(kept_bytes)) != 0)
      fail();
    file = std::fopen(path.c_str(), kept_bytes > 0 ? "ab" : "wb");
    if (file == nullptr)
      fail();
  }

  OutputFile::~OutputFile()
  {
    std::fclose(file);
  }

  void
  OutputFile::write(const std::string_view bytes)
  {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file) != bytes.size())
      fail();
    n_bytes += bytes.size();
  }

  void
  OutputFile::flush(const bool durable)
  {
    if (std::fflush(file) != 0 || (durable && fsync(fileno(file)) != 0 && errno != EINVAL))
      fail();
  }

  void
  OutputFile::fail() const
  {
    const std::string cause = std::strerror(errno);
    throw RunError("cannot write " + path.string() + ": " + cause);
  }

  void
  replace_file(const std::filesystem::path &path, const std::function<void(OutputFile &)> &write)
  {
    const std::filesystem::path temporary = path.string() + std::string(temporary_suffix);
    std::error_code error;
    try
      {
        OutputFile file(temporary);
        write(file);
        file.flush();
        std::filesystem::rename(temporary, path, error);
        if (error)
          throw RunError("cannot write " + path.string() + ": " + error.message());
      }
    catch (...)
      {
        std::filesystem::remove(temporary, error);
        throw;
      }
  }

  void
  replace_file(const std::filesystem::path &path, const std::string_view contents)
  {
    replace_file(path, [&](OutputFile &file) { file.write(contents); });
  }

  std::string
  read_file(const std::filesystem::path &path)
  {
    std::ostringstream contents;
    contents << std::ifstream(path, std::ios::binary).rdbuf();
    return contents.str();
  }

  void
  remove_files(const std::filesystem::path &directory,
               const std::function<bool(const std::string &)> &match)
  {
    std::error_code error;
    for (const std::filesystem::directory_entry &entry :
         std::filesystem::directory_iterator(directory, error))
      if (match(without_temporary_suffix(entry.path())) && !entry.is_directory(error) &&
          !std::filesystem::remove(entry.path(), error) && error)
        throw RunError("cannot replace " + entry.path().string() + ": " + error.message());
  }

  bool
  fits(std::string_view name, const std::string_view pattern)
  {
    for (const char wanted : pattern)
      {
        const std::size_t length = wanted == '#' ?
                                     std::min(name.find_first_not_of("0123456789"), name.size()) :
                                   !name.empty() && name.front() == wanted ? 1 :
                                                                             0;
        if (length == 0)
          return false;
        name.remove_prefix(length);
      }
    return name.empty();
  }

  void
  prepare_output_directory(const std::filesystem::path &directory, const std::string &origin)
  {
    mpi::on_root([&] {
      std::error_code error;
      std::filesystem::create_directories(directory, error);
      if (!error && access(directory.c_str(), W_OK | X_OK) != 0)
        error.assign(errno, std::generic_category());
      if (error)
        throw InputError(origin, "cannot write to the directory " + directory.string() + ": " +
                                   error.message());
      remove_files(directory, is_result);
    });
  }
} // namespace hereditas
