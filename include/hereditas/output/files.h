#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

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

  /** Empty if the file cannot be read. */
  std::string
  read_file(const std::filesystem::path &path);

  /** Removes the files directly in @p directory whose names @p match, and their temporaries. */
  void
  remove_files(const std::filesystem::path &directory,
               const std::function<bool(const std::string &)> &match);

  /** Whether @p name fits the @p pattern, in which # stands for one or more digits. */
  bool
  fits(std::string_view name, std::string_view pattern);

  /**
   * Creates the directory and removes what an earlier run wrote there, and nothing else. All ranks
   * call this together. Throws InputError if the directory cannot be written to.
   */
  void
  prepare_output_directory(const std::filesystem::path &directory, const std::string &origin);
} // namespace hereditas
