#pragma once

#include <cstddef>

/** Bounds on the input, far above real use. The parameter manual states them. */
namespace hereditas::input::limits
{
  /** Of a parameter file together with all that it includes. */
  constexpr std::size_t file_megabytes = 4;
  constexpr std::size_t file_bytes = file_megabytes * 1000 * 1000;

  constexpr std::size_t include_depth = 16;
  constexpr std::size_t includes = 1000;

  /** Of each kind: delays, memory terms and boundary parts. */
  constexpr std::size_t numbered_sections = 256;
  constexpr unsigned int section_number = 1000000000;

  /** Every matrix couples all fields, so its size grows with the square of their number. */
  constexpr std::size_t fields = 16;

  /** The name of a field is part of columns, arrays and legends. */
  constexpr std::size_t name_length = 64;

  constexpr std::size_t constants = 1000;
  constexpr std::size_t probes = 10000;
  constexpr std::size_t frames = 100000;
  constexpr unsigned int steps = 1000000000;

  /** Trilinos numbers the rows of a matrix with an int. */
  constexpr unsigned int unknowns = 2147483647;

  /** A smaller relative tolerance asks for more than double precision holds. */
  constexpr double relative_tolerance = 1e-14;
} // namespace hereditas::input::limits
