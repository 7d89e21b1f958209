#include "files.h"

#include <hereditas/base/error.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "input_limits.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    void
    require_regular_file(const std::filesystem::path &file, const std::string &origin)
    {
      std::error_code error;
      const std::filesystem::file_status status = std::filesystem::status(file, error);
      const std::string name = in_quotes(file.string(), 400);
      if (status.type() == std::filesystem::file_type::not_found)
        throw InputError(origin, "the file " + name + " does not exist");
      if (error)
        throw InputError(origin, "cannot open " + name + ": " + error.message());
      if (std::filesystem::is_directory(status))
        throw InputError(origin, name + " is a directory, not a file");
      if (!std::filesystem::is_regular_file(status))
        throw InputError(origin, name + " is a device or a pipe, not a regular file");
    }
  } // namespace

  std::string
  read_bytes(const std::filesystem::path &file, const std::string &origin)
  {
    require_regular_file(file, origin);
    std::ifstream stream(file, std::ios::binary);
    std::string bytes;
    std::array<char, 4096> block{};
    while (stream && bytes.size() <= limits::file_bytes)
      {
        stream.read(block.data(), block.size());
        bytes.append(block.data(), stream.gcount());
      }
    if (!stream && !stream.eof())
      throw InputError(origin, "cannot read '" + file.string() + "'; check its permissions");
    return bytes;
  }

  std::filesystem::path
  locate_file(const std::filesystem::path &directory, std::string name, const std::string &origin)
  {
    std::error_code ignored;
    if (!std::filesystem::exists(directory / name, ignored))
      std::replace(name.begin(), name.end(), '\\', '/');
    require_regular_file(directory / name, origin);
    return directory / name;
  }
} // namespace hereditas::input
