#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace hereditas
{
  /** A file that is being written. Every failure is a RunError that names the file and the cause.
   */
  class OutputFile
  {
  public:
    /** Keeps the first @p kept_bytes of an existing file and writes on after them. */
    explicit OutputFile(std::filesystem::path path, std::uint64_t kept_bytes = 0);
    ~OutputFile();

    OutputFile(const OutputFile &) = delete;
    OutputFile &
    operator=(const OutputFile &) = delete;

    void
    write(std::string_view bytes);

    /** Hands what was written to the system; if @p durable, waits until it is on the disk. */
    void
    flush(bool durable = false);

    /** Some file systems tell of a full quota only now. The destructor closes without a check. */
    void
    close();

    std::uint64_t
    size() const
    {
      return n_bytes;
    }

  private:
    [[noreturn]] void
    fail() const;

    std::filesystem::path path;
    std::FILE *file = nullptr;
    std::uint64_t n_bytes;
  };

  /** Writes under a temporary name and renames, so that no reader ever sees a part of the file. */
  void
  replace_file(const std::filesystem::path &path, const std::function<void(OutputFile &)> &write);
  void
  replace_file(const std::filesystem::path &path, std::string_view contents);

  /** Waits until a file, or the list of names in a directory, is on the disk. It may be absent. */
  void
  sync_to_disk(const std::filesystem::path &path);

  /** The CRC-32 of what had the @p checksum, followed by the @p bytes. That of nothing is 0. */
  std::uint32_t
  add_to_checksum(std::uint32_t checksum, std::string_view bytes);

  /** Empty if the file cannot be read. */
  std::string
  read_file(const std::filesystem::path &path);

  /** The files directly in @p directory whose names @p match, and their temporaries. */
  std::vector<std::filesystem::path>
  list_files(const std::filesystem::path &directory,
             const std::function<bool(const std::string &)> &match);

  /** Removes what list_files() finds. */
  void
  remove_files(const std::filesystem::path &directory,
               const std::function<bool(const std::string &)> &match);

  /** Whether @p name fits the @p pattern, in which # stands for one or more digits. */
  bool
  fits(std::string_view name, std::string_view pattern);

  /**
   * Creates the directory and clears it with set_results_aside(). All ranks
   * call this together. Throws InputError if the directory cannot be written to.
   */
  void
  prepare_output_directory(const std::filesystem::path &directory, const std::string &origin);
} // namespace hereditas
