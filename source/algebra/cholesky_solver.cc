#include <cholmod.h>

#include <new>
#include <optional>

#include "cholesky_factor.h"
#include "dissection.h"
#include "preconditioner.h"

namespace hereditas
{
  namespace
  {
    using Index = SuiteSparse_long;

    /** CHOLMOD's order of elimination and supernodes for a pattern. */
    struct Analysis
    {
      explicit Analysis(const Pattern &pattern)
      {
        std::vector<Index> starts(1, 0), rows, order;
        for (std::size_t row = 0; row < pattern.n_rows(); ++row)
          {
            for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
              if (pattern.columns[j] <= static_cast<int>(row))
                rows.push_back(pattern.columns[j]);
            starts.push_back(static_cast<Index>(rows.size()));
          }
        cholmod_sparse triangle{};
        triangle.nrow = triangle.ncol = pattern.n_rows();
        triangle.nzmax = rows.size();
        triangle.p = starts.data();
        triangle.i = rows.data();
        triangle.stype = triangle.sorted = triangle.packed = 1;
        triangle.itype = CHOLMOD_LONG;
        triangle.xtype = CHOLMOD_PATTERN;

        cholmod_l_start(&common);
        common.supernodal = CHOLMOD_SUPERNODAL;
        common.print = 0;
        if (!pattern.positions.empty())
          {
            const std::vector<int> dissection = nested_dissection(pattern);
            order.assign(dissection.begin(), dissection.end());
            common.nmethods = 1;
            common.method[0].ordering = CHOLMOD_GIVEN;
          }
        factor = cholmod_l_analyze_p(&triangle, order.empty() ? nullptr : order.data(), nullptr, 0,
                                     &common);
        if (factor == nullptr)
          throw std::bad_alloc();
      }

      ~Analysis()
      {
        cholmod_l_free_factor(&factor, &common);
        cholmod_l_finish(&common);
      }

      Analysis(const Analysis &) = delete;
      Analysis &
      operator=(const Analysis &) = delete;

      cholmod_common common{};
      cholmod_factor *factor = nullptr;
    };

    class CholeskySolver : public Preconditioner
    {
    public:
      bool
      set_up(const SparseMatrix &matrix) override
      {
        if (matrix.symmetric && !factor)
          {
            const Analysis analysis(*matrix.pattern);
            factor.emplace(*analysis.factor);
            // Assembling the fronts, and then their arithmetic, which is faster than a solve's.
            cost = 14. + 0.02 * analysis.common.fl / analysis.common.lnz;
          }
        if (matrix.symmetric && factor && factor->factorize(matrix, rounded))
          {
            general.reset();
            return true;
          }
        if (!general)
          general = make_lu_solver();
        return general->set_up(matrix);
      }

      void
      apply(const OwnedVector &right_hand_side, OwnedVector &solution) override
      {
        if (general)
          general->apply(right_hand_side, solution);
        else if (factor)
          factor->solve(right_hand_side, solution);
      }

      double
      setup_cost() const override
      {
        return general ? general->setup_cost() : cost;
      }

      std::string
      name() const override
      {
        return general ? general->name() : "sparse Cholesky";
      }

      void
      allow_rounding(const bool allowed) override
      {
        rounded = allowed;
      }

    private:
      std::optional<CholeskyFactor> factor;
      bool rounded = false;
      double cost = 0.;

      /** Takes over while the matrix has no Cholesky factor. */
      std::unique_ptr<Preconditioner> general;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_sparse_direct_solver()
  {
    return std::make_unique<CholeskySolver>();
  }
} // namespace hereditas
