#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace hereditas::gmsh
{
  /**
   * Reads the words and numbers of a mesh file in turn and words its errors. Text and binary files
   * have nearly the same sequence of numbers, so only this class knows the difference.
   */
  class Scanner
  {
  public:
    Scanner(const std::filesystem::path &file, std::string origin);

    /** The next run of characters without white space. Empty at the end of the file. */
    std::string_view
    word();

    void
    expect(std::string_view expected);

    /** What word() would return, without moving on. */
    std::string_view
    peek();

    /** Moves past the next occurrence of @p marker. */
    void
    skip_past(const std::string &marker);

    /** From here on, numbers are binary. Reads the integer 1 that shows their byte order. */
    void
    switch_to_binary(unsigned int bytes_per_size);

    bool
    is_binary() const;

    /** Passes the line break between text and binary numbers. */
    void
    begin_data();

    int
    integer();

    /** A count or tag that the format declares as size_t. */
    std::uint64_t
    size();

    /** A count that is text in binary files too. */
    std::uint64_t
    text_size();

    /** A finite number. */
    double
    real();

    /** Does not interpret them: Gmsh writes empty bounding boxes with numbers that overflow. */
    void
    skip_reals(unsigned int count);

    /** Where the last word or number began, for fail_at(). */
    std::size_t
    position() const;

    /** Throws an InputError that names the file and the line or byte of @p where. */
    [[noreturn]] void
    fail_at(std::size_t where, const std::string &cause) const;

    /** Throws an InputError about the file as a whole. */
    [[noreturn]] void
    fail(const std::string &cause) const;

    /** Reports that the last word or number is not what the format has in its place. */
    [[noreturn]] void
    fail_expecting(const std::string &expected) const;

  private:
    template <typename Number>
    Number
    text_number();

    template <typename Number>
    Number
    number();

    std::string name, origin, content;
    std::size_t start = 0, next = 0;
    bool binary = false, swapped_bytes = false, short_sizes = false;
  };
} // namespace hereditas::gmsh
