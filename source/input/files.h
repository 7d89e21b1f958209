#pragma once

#include <filesystem>
#include <string>

namespace hereditas::input
{
  /**
   * The bytes of a regular @p file, cut off just past the limit on its size. Throws InputError,
   * which starts with @p origin.
   */
  std::string
  read_bytes(const std::filesystem::path &file, const std::string &origin);

  /**
   * The regular file that @p name means when it is written in a file in @p directory. Backslashes
   * may separate its folders. Throws InputError, which starts with @p origin.
   */
  std::filesystem::path
  locate_file(const std::filesystem::path &directory, std::string name, const std::string &origin);
} // namespace hereditas::input
