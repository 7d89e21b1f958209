#include <deal.II/lac/trilinos_precondition.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

#include "preconditioner.h"

namespace hereditas
{
  namespace
  {
    std::unique_ptr<Epetra_FECrsMatrix>
    to_epetra(const SparseMatrix &matrix)
    {
      const Pattern &pattern = *matrix.pattern;
      const Layout &layout = *pattern.layout;
      const std::vector<int> &indices = layout.global_indices();

      std::vector<double> counts(pattern.n_rows());
      for (std::size_t row = 0; row < pattern.n_rows(); ++row)
        counts[row] = static_cast<double>(pattern.row_start[row + 1] - pattern.row_start[row]);
      layout.compress(counts);
      std::vector<int> lengths(counts.begin(), counts.end());
      lengths.push_back(0);
      auto result = std::make_unique<Epetra_FECrsMatrix>(Copy, layout.owned_map(), lengths.data());

      std::vector<int> columns;
      std::vector<double> values;
      for (std::size_t row = 0; row < pattern.n_rows(); ++row)
        {
          columns.clear();
          values.clear();
          // ML knows a Dirichlet row by its single entry.
          for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
            if (matrix.values()[j] != 0.)
              {
                columns.push_back(indices[pattern.columns[j]]);
                values.push_back(matrix.values()[j]);
              }
          if (!values.empty())
            result->InsertGlobalValues(indices[row], static_cast<int>(values.size()), values.data(),
                                       columns.data());
        }
      result->GlobalAssemble();
      return result;
    }

    /**
     * Couplings below this share of the diagonal do not join unknowns into one aggregate, so that
     * aggregates end where the material changes. Trilinear cubes have couplings down to 1/32.
     */
    constexpr double weak_coupling = 0.01;

    /** A factorisation of this many unknowns costs less than a further level. */
    constexpr int coarsest_size = 500;

    Teuchos::ParameterList
    options_for(const bool symmetric, const unsigned int degree, const bool robust)
    {
      Teuchos::ParameterList options;
      ML_Epetra::SetDefaults("SA", options);
      options.set("ML output", 0);
      options.set("aggregation: type", "Uncoupled");
      options.set("aggregation: threshold", weak_coupling);
      options.set("coarse: max size", coarsest_size);
      options.set("coarse: type", "Amesos-KLU");
      options.set("smoother: pre or post", "both");
      // ML estimates eigenvalues from random vectors: the same ones make runs repeat exactly.
      options.set("initialize random seed", true);
      // Smoothed aggregates make the coarse problems unstable where convection dominates.
      if (!symmetric)
        options.set("aggregation: damping factor", 0.);

      // On thin cells no threshold helps a point smoother, since the couplings along the long edges
      // are as large as half of those across. ILU solves almost exactly along lines.
      const bool mild = symmetric && degree <= 2;
      const bool polynomial = mild && !robust;
      options.set("smoother: type", polynomial ? "Chebyshev" : "ILU");
      options.set("smoother: sweeps", polynomial ? static_cast<int>(degree) : 1);
      options.set("smoother: ifpack overlap", 0);
      options.set("smoother: ifpack level-of-fill", robust && !mild ? 1. : 0.);
      return options;
    }

    class Multigrid : public Preconditioner
    {
    public:
      Multigrid(const unsigned int degree, const bool robust)
        : degree(degree)
        , robust(robust)
      {
      }

      bool
      set_up(const SparseMatrix &matrix) override
      {
        cycle.reset();
        copy.reset();
        copy = to_epetra(matrix);
        cycle = std::make_unique<dealii::TrilinosWrappers::PreconditionAMG>();
        Teuchos::ParameterList options = options_for(matrix.symmetric, degree, robust);
        options.set("PDE equations", static_cast<int>(matrix.pattern->layout->n_fields()));
        cycle->initialize(*copy, options);
        return true;
      }

      void
      apply(const OwnedVector &right_hand_side, OwnedVector &solution) override
      {
        Epetra_Vector b(copy->RowMap(), false), x(copy->RowMap());
        std::copy(right_hand_side.begin(), right_hand_side.end(), b.Values());
        // A cycle that fails gives a solution that the check of the residual refuses.
        cycle->trilinos_operator().ApplyInverse(b, x);
        solution.assign(x.Values(), x.Values() + right_hand_side.size());
      }

      double
      setup_cost() const override
      {
        return 30.;
      }

      std::string
      name() const override
      {
        return "algebraic multigrid (Trilinos ML)";
      }

    private:
      unsigned int degree;
      bool robust;
      std::unique_ptr<Epetra_FECrsMatrix> copy;
      std::unique_ptr<dealii::TrilinosWrappers::PreconditionAMG> cycle;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_multigrid(const unsigned int degree, const bool robust)
  {
    return std::make_unique<Multigrid>(degree, robust);
  }
} // namespace hereditas
