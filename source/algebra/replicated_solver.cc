#include <hereditas/base/mpi.h>

#include <optional>

#include "preconditioner.h"

namespace hereditas
{
  namespace
  {
    class ReplicatedSolver : public Preconditioner
    {
    public:
      explicit ReplicatedSolver(std::unique_ptr<Preconditioner> serial)
        : serial(std::move(serial))
      {
      }

      bool
      set_up(const SparseMatrix &matrix) override
      {
        if (!whole)
          gather_pattern(*matrix.pattern);
        whole->reset(matrix.symmetric);
        const std::vector<double> values = mpi::concatenate(matrix.values());
        std::vector<double> &sums = whole->values_to_change();
        for (std::size_t i = 0; i < values.size(); ++i)
          sums[positions[i]] += values[i];
        return serial->set_up(*whole);
      }

      void
      apply(const OwnedVector &right_hand_side, OwnedVector &solution) override
      {
        const std::vector<int> &indices = layout->global_indices();
        OwnedVector gathered(layout->n_global(), 0.), solved;
        for (std::size_t i = 0; i < layout->n_owned(); ++i)
          gathered[indices[i]] = right_hand_side[i];
        mpi::sum(gathered.data(), gathered.size());
        serial->apply(gathered, solved);
        solution.resize(layout->n_owned());
        for (std::size_t i = 0; i < layout->n_owned(); ++i)
          solution[i] = solved[indices[i]];
      }

      double
      setup_cost() const override
      {
        return serial->setup_cost();
      }

      std::string
      name() const override
      {
        return serial->name() + " on each rank";
      }

    private:
      void
      gather_pattern(const Pattern &pattern)
      {
        layout = pattern.layout;
        const std::vector<int> &indices = layout->global_indices();
        std::vector<int> pairs;
        for (std::size_t row = 0; row < pattern.n_rows(); ++row)
          for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
            pairs.insert(pairs.end(), {indices[row], indices[pattern.columns[j]]});
        pairs = mpi::concatenate(pairs);

        whole.emplace(
          std::make_shared<Pattern>(std::make_shared<Layout>(layout->n_global()), pairs, 2));
        for (std::size_t i = 0; i < pairs.size(); i += 2)
          positions.push_back(whole->pattern->position(pairs[i], pairs[i + 1]));
      }

      std::unique_ptr<Preconditioner> serial;
      std::shared_ptr<const Layout> layout;
      std::optional<SparseMatrix> whole;

      /** Where each entry of each rank goes in the whole matrix. */
      std::vector<std::size_t> positions;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_replicated_solver(std::unique_ptr<Preconditioner> serial)
  {
    return std::make_unique<ReplicatedSolver>(std::move(serial));
  }
} // namespace hereditas
