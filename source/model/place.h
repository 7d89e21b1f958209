#pragma once

#include <hereditas/input/problem.h>

#include <stdexcept>

namespace hereditas::model
{
  /** A mistake that is found where its place is not known. Place::blame() adds that. */
  using Mistake = std::domain_error;

  /** A character of a written formula, which must outlive this. */
  struct Place
  {
    /** Throws InputError with the origin, the @p cause, the text, and a mark under the place. */
    [[noreturn]] void
    fail(const std::string &cause) const;

    /** Returns @p work(), and fails with the Mistake that it may throw. */
    template <typename Work>
    auto
    blame(const Work &work) const
    {
      try
        {
          return work();
        }
      catch (const Mistake &mistake)
        {
          fail(mistake.what());
        }
    }

    const WrittenFormula *formula = nullptr;
    std::size_t offset = 0;
  };
} // namespace hereditas::model
