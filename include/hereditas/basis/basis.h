#pragma once

namespace hereditas
{
  /** The shape functions of one cell in one direction, on [0, 1]. */
  class Basis
  {
  public:
    virtual ~Basis() = default;

    virtual unsigned int
    size() const = 0;

    /** Writes the @p derivative -th derivative of every function at @p s to @p values. */
    virtual void
    evaluate(double s, unsigned int derivative, double *values) const = 0;
  };
} // namespace hereditas
