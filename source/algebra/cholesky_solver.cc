#include <hereditas/algebra/preconditioner.h>
#include <hereditas/base/vectorize.h>

#include <cholmod.h>

#include <algorithm>
#include <new>

namespace hereditas
{
  namespace
  {
    using Index = SuiteSparse_long;

    /** Columns of the factor that share their rows, as a dense block stored by columns. */
    struct Supernode
    {
      Supernode(const cholmod_factor &factor, const std::size_t s)
      {
        const auto *super = static_cast<const Index *>(factor.super);
        const auto *row_start = static_cast<const Index *>(factor.pi);
        width = super[s + 1] - super[s];
        height = row_start[s + 1] - row_start[s];
        rows = static_cast<const Index *>(factor.s) + row_start[s];
        values = static_cast<const double *>(factor.x) + static_cast<const Index *>(factor.px)[s];
      }

      Index width;
      Index height;
      const Index *rows;
      const double *values;
    };

    // CHOLMOD's own substitution calls BLAS four times for each of many tiny blocks.
    HEREDITAS_VECTORIZED void
    substitute(const cholmod_factor &factor, double *__restrict x, double *__restrict work)
    {
      for (std::size_t s = 0; s < factor.nsuper; ++s)
        {
          const Supernode node(factor, s);
          for (Index i = 0; i < node.height; ++i)
            work[i] = x[node.rows[i]];
          for (Index j = 0; j < node.width; ++j)
            {
              const double *column = node.values + j * node.height;
              const double value = work[j] /= column[j];
              for (Index i = j + 1; i < node.height; ++i)
                work[i] -= column[i] * value;
            }
          for (Index i = 0; i < node.height; ++i)
            x[node.rows[i]] = work[i];
        }
      for (std::size_t s = factor.nsuper; s-- > 0;)
        {
          const Supernode node(factor, s);
          for (Index i = 0; i < node.height; ++i)
            work[i] = x[node.rows[i]];
          for (Index j = node.width; j-- > 0;)
            {
              const double *column = node.values + j * node.height;
              double sum = 0.;
#pragma omp simd reduction(+ : sum)
              for (Index i = j + 1; i < node.height; ++i)
                sum += column[i] * work[i];
              x[node.rows[j]] = work[j] = (work[j] - sum) / column[j];
            }
        }
    }

    class CholeskySolver : public Preconditioner
    {
    public:
      CholeskySolver()
      {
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
        const std::size_t n = right_hand_side.size();
        const auto *permutation = static_cast<const Index *>(factor->Perm);
        permuted.resize(n);
        work.resize(n);
        solution.resize(n);
        for (std::size_t i = 0; i < n; ++i)
          permuted[i] = right_hand_side[permutation[i]];
        substitute(*factor, permuted.data(), work.data());
        for (std::size_t i = 0; i < n; ++i)
          solution[permutation[i]] = permuted[i];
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
            factor = cholmod_l_analyze(&triangle, &common);
            cost = 15. + 0.02 * common.fl / common.lnz;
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
      std::vector<double> permuted;
      std::vector<double> work;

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
