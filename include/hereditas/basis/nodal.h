#pragma once

#include <hereditas/basis/basis.h>

#include <memory>
#include <vector>

namespace hereditas
{
  /**
   * The basis of the same space as another whose function i is 1 at Gauss-Lobatto point i and 0 at
   * the other points. Its mass matrix stays well conditioned at high degree, whereas the condition
   * number for the Bernstein basis grows like 4^degree in each direction.
   */
  class NodalBasis : public Basis
  {
  public:
    explicit NodalBasis(std::shared_ptr<const Basis> basis);

    unsigned int
    size() const override;

    ExtendedValues
    evaluate_extended(long double s, unsigned int derivative) const override;

  private:
    std::shared_ptr<const Basis> original;

    /** Row i expands function i in the original basis. */
    std::vector<ExtendedValues> coefficients;
  };
} // namespace hereditas
