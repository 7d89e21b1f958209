#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/files.h>
#include <hereditas/output/replaced_results.h>

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cassert>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>

namespace hereditas
{
  namespace
  {
    constexpr std::string_view temporary_suffix = ".partial";

    std::string
    without_temporary_suffix(const std::filesystem::path &path)
    {
      return (path.extension() == temporary_suffix ? path.stem() : path.filename()).string();
    }

    /** Some file systems cannot sync, or cannot sync a directory. That is no failure. */
    bool
    sync_fails(const int descriptor)
    {
      return fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP && errno != ENOSYS;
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
    if (file != nullptr)
      std::fclose(file);
  }

  void
  OutputFile::close()
  {
    assert(file != nullptr && "the file is open");
    if (std::fclose(std::exchange(file, nullptr)) != 0)
      fail();
  }

  void
  OutputFile::write(const std::string_view bytes)
  {
    assert(file != nullptr && "the file is open");
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file) != bytes.size())
      fail();
    n_bytes += bytes.size();
  }

  void
  OutputFile::flush(const bool durable)
  {
    assert(file != nullptr && "the file is open");
    if (std::fflush(file) != 0 || (durable && sync_fails(fileno(file))))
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
        file.close();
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

  void
  sync_to_disk(const std::filesystem::path &path)
  {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && (errno == ENOENT || errno == EACCES))
      return;
    const int error = descriptor < 0 || sync_fails(descriptor) ? errno : 0;
    if (descriptor >= 0)
      close(descriptor);
    if (error != 0)
      throw RunError("cannot write " + path.string() + ": " + std::strerror(error));
  }

  std::uint32_t
  add_to_checksum(const std::uint32_t checksum, const std::string_view bytes)
  {
    return bytes.empty() ?
             checksum :
             crc32_z(checksum, reinterpret_cast<const unsigned char *>(bytes.data()), bytes.size());
  }

  std::string
  read_file(const std::filesystem::path &path)
  {
    std::ostringstream contents;
    contents << std::ifstream(path, std::ios::binary).rdbuf();
    return contents.str();
  }

  std::vector<std::filesystem::path>
  list_files(const std::filesystem::path &directory,
             const std::function<bool(const std::string &)> &match)
  {
    std::vector<std::filesystem::path> files;
    std::error_code error;
    for (const std::filesystem::directory_entry &entry :
         std::filesystem::directory_iterator(directory, error))
      if (match(without_temporary_suffix(entry.path())) && !entry.is_directory(error))
        files.push_back(entry.path());
    std::sort(files.begin(), files.end());
    return files;
  }

  void
  remove_files(const std::filesystem::path &directory,
               const std::function<bool(const std::string &)> &match)
  {
    for (const std::filesystem::path &file : list_files(directory, match))
      if (std::error_code error; !std::filesystem::remove(file, error) && error)
        throw RunError("cannot replace " + file.string() + ": " + error.message());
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
      set_results_aside(directory);
    });
  }
} // namespace hereditas
