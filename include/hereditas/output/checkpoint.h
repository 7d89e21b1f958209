#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/input/problem.h>
#include <hereditas/output/log.h>

#include <functional>

namespace hereditas
{
  /**
   * The checkpoint in a problem's output directory. The first rank writes checkpoint.bin, after the
   * others have written their files under a new generation number; its renaming commits them all.
   * doc/running.md gives the format. All ranks call each function together.
   */
  class Checkpoint
  {
  public:
    using State = std::function<void(Archive &)>;

    static constexpr std::uint32_t format_version = 3;

    /** Ends the entries of a signature that stand for a change in code. Format 3 is the first to
     * have them. */
    static constexpr const char *set_in_code = ", as set in code,";

    explicit Checkpoint(const Problem &problem);

    bool
    exists() const;

    void
    save(const State &state);

    /** Throws InputError if it is damaged or belongs to another problem or number of ranks. */
    void
    load(const State &state, Log &log);

    void
    remove() const;

  private:
    std::filesystem::path
    file_of(unsigned int rank) const;

    const Problem &problem;
    std::uint64_t generation = 0;
  };
} // namespace hereditas
