#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace hereditas::reading
{
  /** A temporary folder of its own. */
  class Folder
  {
  public:
    Folder()
    {
      std::string name = (std::filesystem::temp_directory_path() / "hereditas-XXXXXX").string();
      if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error("cannot create " + name);
      path = std::filesystem::canonical(name);
    }

    Folder(const Folder &) = delete;

    ~Folder()
    {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }

    std::filesystem::path
    write(const std::string &name, const std::string &bytes) const
    {
      std::filesystem::path file = path / name;
      std::filesystem::create_directories(file.parent_path());
      std::ofstream(file, std::ios::binary) << bytes;
      return file;
    }

    std::filesystem::path path;
  };
} // namespace hereditas::reading
