#include <hereditas/algebra/preconditioner.h>

#include <cholmod.h>
#include <dlfcn.h>

#include <new>

#include "dissection.h"
#include "packed_factor.h"

namespace hereditas
{
  namespace
  {
    using Index = SuiteSparse_long;

    class CholeskySolver : public Preconditioner
    {
    public:
      CholeskySolver()
      {
        // CHOLMOD starts four threads for every small loop, however many cores there are.
        if (void *const limit_levels = dlsym(RTLD_DEFAULT, "omp_set_max_active_levels"))
          reinterpret_cast<void (*)(int)>(limit_levels)(0);
        cholmod_l_start(&common);
        common.supernodal = CHOLMOD_SUPERNODAL;
        common.print = 0;
        common.quick_return_if_not_posdef = 1;
      }

      CholeskySolver(const CholeskySolver &) = delete;
      CholeskySolver &
      operator=(const CholeskySolver &) = delete;

      ~CholeskySolver() override
      {
        cholmod_l_free_factor(&factor, &common);
        cholmod_l_finish(&common);
      }

      bool
      set_up(const SparseMatrix &matrix) override
      {
        if (matrix.symmetric && factorize(matrix))
          {
            packed.pack(*factor);
            // Only the analysis is needed again.
            cholmod_l_change_factor(CHOLMOD_PATTERN, 1, 1, 1, 1, factor, &common);
            general.reset();
            return true;
          }
        if (!general)
          general = make_lu_solver();
        return general->set_up(matrix);
      }

      void
      apply(const Vector &right_hand_side, Vector &solution) override
      {
        if (general)
          return general->apply(right_hand_side, solution);
        packed.solve(right_hand_side, solution);
      }

      double
      setup_cost() const override
      {
        return general ? general->setup_cost() : cost;
      }

      std::string
      name() const override
      {
        return general ? general->name() : "sparse Cholesky (CHOLMOD)";
      }

    private:
      void
      analyze(const Pattern &pattern, cholmod_sparse &triangle)
      {
        std::vector<Index> order;
        if (!pattern.positions.empty())
          {
            const std::vector<int> dissection = nested_dissection(pattern);
            order.assign(dissection.begin(), dissection.end());
            common.nmethods = 1;
            common.method[0].ordering = CHOLMOD_GIVEN;
          }
        factor = cholmod_l_analyze_p(&triangle, order.empty() ? nullptr : order.data(), nullptr, 0,
                                     &common);
        cost = 30. + 0.02 * common.fl / common.lnz;
        if (getenv("TRACE"))
          printf("lnz %g xsize %zu\n", common.lnz, factor->xsize);
      }

      bool
      factorize(const SparseMatrix &matrix)
      {
        const Pattern &pattern = *matrix.pattern;
        const std::size_t n = pattern.n_rows();
        std::vector<Index> starts(1, 0), rows;
        std::vector<double> values;
        rows.reserve((pattern.columns.size() + n) / 2);
        values.reserve(rows.capacity());
        for (std::size_t row = 0; row < n; ++row)
          {
            for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
              if (pattern.columns[j] <= static_cast<int>(row))
                {
                  rows.push_back(pattern.columns[j]);
                  values.push_back(matrix.values[j]);
                }
            starts.push_back(rows.size());
          }

        cholmod_sparse triangle{};
        triangle.nrow = triangle.ncol = n;
        triangle.nzmax = rows.size();
        triangle.p = starts.data();
        triangle.i = rows.data();
        triangle.x = values.data();
        triangle.stype = triangle.sorted = triangle.packed = 1;
        triangle.itype = CHOLMOD_LONG;
        triangle.xtype = CHOLMOD_REAL;
        triangle.dtype = CHOLMOD_DOUBLE;

        if (factor == nullptr)
          {
            analyze(pattern, triangle);
          }
        if (factor != nullptr)
          cholmod_l_factorize(&triangle, factor, &common);
        if (common.status < CHOLMOD_OK)
          throw std::bad_alloc();
        return factor->minor == n;
      }

      cholmod_common common{};
      cholmod_factor *factor = nullptr;
      double cost = 0.;
      PackedFactor packed;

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
