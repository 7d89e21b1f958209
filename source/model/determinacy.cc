#include "determinacy.h"

#include <algorithm>
#include <set>

#include "conditions.h"

namespace hereditas::model
{
  namespace
  {
    /** A memory alone does not count: at t = 0 it holds nothing of the present value. */
    bool
    reads_now(const Row &row, const std::size_t field)
    {
      return std::any_of(row.reads.begin(), row.reads.end(), [field](const Influence &influence) {
        return influence.field == field && influence.order >= 0.;
      });
    }

    /** Gives each row a field of its own among those that it reads, by augmenting paths. */
    class Matching
    {
    public:
      explicit Matching(const std::vector<const Row *> &rows)
        : rows(rows)
      {
      }

      bool
      add(const Row &row)
      {
        visited.clear();
        return augment(row);
      }

      bool
      has(const std::size_t field) const
      {
        return owners.count(field) > 0;
      }

    private:
      bool
      augment(const Row &row)
      {
        for (const Row *candidate : rows)
          if (const std::size_t field = candidate->field; reads_now(row, field) &&
                                                          visited.insert(field).second &&
                                                          (!has(field) || augment(*owners[field])))
            {
              owners[field] = &row;
              return true;
            }
        return false;
      }

      const std::vector<const Row *> &rows;
      std::map<std::size_t, const Row *> owners;
      std::set<std::size_t> visited;
    };

    void
    refuse_misplaced_rates(const AtomTable &table,
                           const Row &row,
                           const std::vector<const Row *> &solved)
    {
      for (const Row *other : solved)
        if (highest_rate(row.reads, other->field))
          {
            const std::string &name = table.settings(other->field).name;
            row.place.fail(
              "the fields are not determined at t = 0: this equation has no time derivative of " +
              table.field_name(row.field) + ", but one of " + table.field_name(other->field) +
              ", which the equation of " + name +
              " lacks; write each equation in the Field whose time derivative it holds");
          }
    }

    /** Whether @p row reads the value of @p field, and not only its gradient. */
    bool
    reads_level(const AtomTable &table, const Row &row, const std::size_t field)
    {
      for (const Influence &influence : row.reads)
        if (influence.field == field && influence.directions.empty())
          return true;
      for (const BoundaryPart &part : parts_in_force(table.problem, row.model.boundary))
        {
          if (row.field == field &&
              (part.type == BoundaryType::dirichlet || !part.coefficient.is_zero()))
            return true;
          for (const Quantity *quantity : table.quantities_under({part.value}))
            if (!quantity->integrand && quantity->field == field)
              return true;
        }
      return false;
    }
  } // namespace

  void
  require_levels(const AtomTable &table, const std::vector<Row> &rows)
  {
    const auto is_solved = [](const Row &row) {
      return row.model.start == FieldModel::Start::solved;
    };
    for (const Row &row : rows)
      if (is_solved(row) && std::none_of(rows.begin(), rows.end(), [&](const Row &other) {
            return is_solved(other) && reads_level(table, other, row.field);
          }))
        row.place.fail("the fields are not determined: any constant can be added to " +
                       row.model.name +
                       ", since only its derivatives in space are given; set a dirichlet or robin "
                       "condition on a part of the boundary");
  }

  void
  require_determined(const AtomTable &table, const std::vector<Row> &rows)
  {
    std::vector<const Row *> solved;
    for (const Row &row : rows)
      if (row.model.start == FieldModel::Start::solved)
        solved.push_back(&row);
    for (const Row *row : solved)
      refuse_misplaced_rates(table, *row, solved);

    Matching matching(solved);
    const Row *spare = nullptr;
    for (const Row *row : solved)
      if (!matching.add(*row) && spare == nullptr)
        spare = row;
    for (const Row *row : solved)
      if (spare != nullptr && !matching.has(row->field))
        {
          const std::string name = table.field_name(row->field);
          spare->place.fail("the fields are not determined: no equation is left to give " + name +
                            ". " +
                            (reads_now(*spare, spare->field) ?
                               "This one and another hold the same field, and no other that lacks "
                               "a time derivative" :
                               "This one holds neither a time derivative of " +
                                 table.field_name(spare->field) + " nor its present value"));
        }
  }
} // namespace hereditas::model
