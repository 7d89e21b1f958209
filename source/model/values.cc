#include "values.h"

namespace hereditas::model
{
  namespace
  {
    using Shape = Value::Shape;

    std::string
    name(const Shape shape)
    {
      return shape == Shape::number ? "number" : shape == Shape::vector ? "vector" : "matrix";
    }

    /** Row @p row of @p a times column @p column of @p b, which has @p n_columns. */
    Scalar
    row_times_column(AtomTable &table,
                     const Value &a,
                     const Value &b,
                     const std::size_t row,
                     const std::size_t column,
                     const std::size_t n_columns)
    {
      const unsigned int n = table.problem.dimension;
      Scalar result;
      for (unsigned int k = 0; k < n; ++k)
        result = partwise(
          result, product(table, a.entries[row * n + k], b.entries[k * n_columns + column]), sum);
      return result;
    }
  } // namespace

  void
  Value::require(const Shape wanted) const
  {
    if (shape == wanted)
      return;
    const std::string advice =
      shape == Shape::vector && wanted == Shape::number ?
        "; dx(u) is one derivative, and dot(F, G) and div(F) are numbers" :
      shape == Shape::number && wanted == Shape::vector ?
        "; a vector is written grad(u), or in square brackets with one entry for each direction" :
        "";
    place.fail("this is a " + name(shape) + ", where a " + name(wanted) + " belongs" + advice);
  }

  const Scalar &
  Value::scalar() const
  {
    require(Shape::number);
    return entries[0];
  }

  Value
  entrywise(Value value, const std::function<Scalar(const Scalar &)> &map)
  {
    for (Scalar &entry : value.entries)
      entry = map(entry);
    return value;
  }

  Value
  entrywise(Value a,
            const Value &b,
            const std::function<Scalar(const Scalar &, const Scalar &)> &rule)
  {
    const Shape lower = std::min(a.shape, b.shape);
    a.require(lower);
    b.require(lower);
    for (std::size_t i = 0; i < a.entries.size(); ++i)
      a.entries[i] = rule(a.entries[i], b.entries[i]);
    return a;
  }

  Value
  list_of(const std::vector<Value> &items, const unsigned int dimension)
  {
    if (items.size() != dimension)
      throw Mistake("with Dimension = " + std::to_string(dimension) + " these brackets need " +
                    std::to_string(dimension) + (dimension == 1 ? " entry" : " entries") +
                    ", not " + std::to_string(items.size()));
    const bool has_rows = items[0].shape != Shape::number;
    Value result{has_rows ? Shape::matrix : Shape::vector, {}};
    for (const Value &item : items)
      {
        item.require(has_rows ? Shape::vector : Shape::number);
        result.entries.insert(result.entries.end(), item.entries.begin(), item.entries.end());
      }
    return result;
  }

  Value
  product(AtomTable &table, const Value &a, const Value &b)
  {
    if (a.shape == Shape::number)
      return entrywise(b, [&](const Scalar &entry) { return product(table, a.scalar(), entry); });
    if (b.shape == Shape::number)
      return entrywise(a, [&](const Scalar &entry) { return product(table, entry, b.scalar()); });
    if (a.shape == Shape::vector)
      throw Mistake(b.shape == Shape::vector ?
                      "'*' cannot multiply two vectors; their scalar product is dot(F, G)" :
                      "a matrix stands on the left of the vector that it multiplies");

    const std::size_t n_columns = b.shape == Shape::matrix ? table.problem.dimension : 1;
    Value result = b;
    for (std::size_t i = 0; i < result.entries.size(); ++i)
      result.entries[i] = row_times_column(table, a, b, i / n_columns, i % n_columns, n_columns);
    return result;
  }

  Scalar
  dot(AtomTable &table, const Value &a, const Value &b)
  {
    a.require(Shape::vector);
    b.require(Shape::vector);
    return row_times_column(table, a, b, 0, 0, 1);
  }
} // namespace hereditas::model
