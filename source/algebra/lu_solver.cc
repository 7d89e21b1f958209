#include <umfpack.h>

#include <array>
#include <new>

#include "preconditioner.h"

namespace hereditas
{
  namespace
  {
    /** UMFPACK reads our rows as columns, so it factors the transpose. */
    class LuSolver : public Preconditioner
    {
    public:
      LuSolver()
      {
        umfpack_dl_defaults(control.data());
        control[UMFPACK_IRSTEP] = 0;
        control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
        control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
      }

      LuSolver(const LuSolver &) = delete;
      LuSolver &
      operator=(const LuSolver &) = delete;

      ~LuSolver() override
      {
        umfpack_dl_free_numeric(&numeric);
        umfpack_dl_free_symbolic(&symbolic);
      }

      bool
      set_up(const SparseMatrix &matrix) override
      {
        const Pattern &pattern = *matrix.pattern;
        const std::vector<SuiteSparse_long> starts(pattern.row_start.begin(),
                                                   pattern.row_start.end());
        const std::vector<SuiteSparse_long> columns(pattern.columns.begin(), pattern.columns.end());
        const SuiteSparse_long n = pattern.n_rows();
        std::array<double, UMFPACK_INFO> info{};
        if (symbolic == nullptr)
          check(umfpack_dl_symbolic(n, n, starts.data(), columns.data(), nullptr, &symbolic,
                                    control.data(), nullptr));
        umfpack_dl_free_numeric(&numeric);
        const auto status =
          umfpack_dl_numeric(starts.data(), columns.data(), matrix.values().data(), symbolic,
                             &numeric, control.data(), info.data());
        check(status);
        cost = 15. + 0.04 * info[UMFPACK_FLOPS] / (info[UMFPACK_LNZ] + info[UMFPACK_UNZ]);
        index_work.resize(n);
        work.resize(n);
        return status == UMFPACK_OK;
      }

      void
      apply(const OwnedVector &right_hand_side, OwnedVector &solution) override
      {
        solution.resize(right_hand_side.size());
        umfpack_dl_wsolve(UMFPACK_At, nullptr, nullptr, nullptr, solution.data(),
                          right_hand_side.data(), numeric, control.data(), nullptr,
                          index_work.data(), work.data());
      }

      double
      setup_cost() const override
      {
        return cost;
      }

      std::string
      name() const override
      {
        return "sparse LU (UMFPACK)";
      }

    private:
      static void
      check(const SuiteSparse_long status)
      {
        if (status == UMFPACK_ERROR_out_of_memory || status == UMFPACK_ERROR_ordering_failed)
          throw std::bad_alloc();
      }

      std::array<double, UMFPACK_CONTROL> control{};
      void *symbolic = nullptr;
      void *numeric = nullptr;
      double cost = 0.;
      std::vector<SuiteSparse_long> index_work;
      std::vector<double> work;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_lu_solver()
  {
    return std::make_unique<LuSolver>();
  }
} // namespace hereditas
