#pragma once

#include "space_operators.h"

// The arithmetic of numbers, vectors and matrices. All of it throws Mistake for a wrong shape.
namespace hereditas::model
{
  struct Value
  {
    enum class Shape
    {
      number,
      vector,
      matrix
    };

    /** Fails at the place of the value unless it has the @p wanted shape. */
    void
    require(Shape wanted) const;

    /** The only entry of a number. */
    const Scalar &
    scalar() const;

    Shape shape = Shape::number;

    /** Row by row. */
    std::vector<Scalar> entries;

    /** The operation that gave it. */
    Place place{};

    /** Whether its text holds a derivative in space, be it of a field or of given data. */
    bool is_differentiated = false;
  };

  Value
  entrywise(Value value, const std::function<Scalar(const Scalar &)> &map);

  /** For two values of one shape. */
  Value
  entrywise(Value a,
            const Value &b,
            const std::function<Scalar(const Scalar &, const Scalar &)> &rule);

  /** The vector of some numbers, or the matrix with some rows. */
  Value
  list_of(const std::vector<Value> &items, unsigned int dimension);

  Value
  product(AtomTable &table, const Value &a, const Value &b);

  Scalar
  dot(AtomTable &table, const Value &a, const Value &b);
} // namespace hereditas::model
