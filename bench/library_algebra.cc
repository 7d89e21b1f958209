// Compares our conjugate gradients and dense matrices with those of deal.II.
#include <hereditas/algebra/dense.h>
#include <hereditas/base/dense_matrix.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/space.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/vector.h>
#include <deal.II/lac/vector_memory.templates.h>

#include <cstdio>
#include <ctime>

#include "../source/algebra/krylov_vector.h"
#include "../source/algebra/preconditioner.h"

namespace
{
  using namespace hereditas;

  /** Prints the best processor times of runs in turn, each of @p repeats calls. */
  void
  compare(const char *task,
          const int repeats,
          const std::function<void()> &ours,
          const std::function<void()> &theirs)
  {
    std::array<double, 2> best = {HUGE_VAL, HUGE_VAL};
    for (int run = 0; run < 14; ++run)
      {
        const std::clock_t start = std::clock();
        for (int i = 0; i < repeats; ++i)
          (run % 2 == 0 ? ours : theirs)();
        best[run % 2] = std::min(best[run % 2], static_cast<double>(std::clock() - start));
      }
    const double to_milliseconds = 1e3 / CLOCKS_PER_SEC / repeats;
    std::printf("| %s | %.3g ms | %.3g ms |\n", task, best[0] * to_milliseconds,
                best[1] * to_milliseconds);
  }

  /** Both take the same iterations, with the same products and preconditioner. */
  void
  compare_krylov(const char *task, const KrylovMethod &ours, const OwnedVector &b)
  {
    OwnedVector x;
    KrylovVector load, solution;
    load.entries = b;
    compare(
      task, 1, [&] { ours.conjugate_gradients(b, x); },
      [&] {
        dealii::IterationNumberControl control(ours.max_iterations, 0., false, false);
        dealii::PrimitiveVectorMemory<KrylovVector> memory;
        solution.reinit(load);
        dealii::SolverCG<KrylovVector>(control, memory)
          .solve(KrylovOperator{ours.matrix}, solution, load, KrylovOperator{ours.preconditioner});
      });
  }

  void
  measure_krylov()
  {
    const Problem problem = parse_problem(
      "set Dimension = 2", {"Mesh/Cells = 128", "Element/Degree = 2", "Boundary/Type = neumann"});
    const Space space(problem);
    SparseMatrix matrix(space.pattern), earlier(space.pattern);
    space.make_assembler(0, false)->add_matrix({1., {}, 1e2}, 0., {}, matrix);
    space.make_assembler(0, false)->add_matrix({1., {}, 1e3}, 0., {}, earlier);
    matrix.finalize();
    const std::unique_ptr<Preconditioner> factor = make_sparse_direct_solver();
    factor->set_up(earlier);
    OwnedVector inverse = MatrixSum(matrix).diagonal();
    for (double &entry : inverse)
      entry = 1. / entry;

    const LinearMap product = [&](const OwnedVector &x, OwnedVector &y) {
      MatrixSum(matrix).multiply(x, y);
    };
    const LinearMap divide = [&](const OwnedVector &x, OwnedVector &y) {
      multiply_entries(x, inverse, y);
    };
    const LinearMap substitute = [&](const OwnedVector &x, OwnedVector &y) { factor->apply(x, y); };
    const KrylovMethod scaled{space.layout(), product, divide, {}, 20, {}};
    const KrylovMethod lagged{space.layout(), product, substitute, {}, 3, {}};
    const OwnedVector load = patternless_vector(space.layout());
    compare_krylov("CG, 20 iterations with diagonal scaling", scaled, load);
    compare_krylov("CG, 3 iterations with an earlier factor", lagged, load);
  }

  void
  measure_dense()
  {
    constexpr unsigned int n = 40;
    dense::Matrix ours(n, n);
    dealii::LAPACKFullMatrix<double> theirs(n, n);
    for (unsigned int k = 0; k < n * n; ++k)
      theirs(k / n, k % n) = ours(k / n, k % n) = std::sin(k * k);
    compare(
      "a dense system of 40 unknowns", 500,
      [&] {
        std::vector<double> x(n, 1.);
        dense::solve(ours, x);
      },
      [&] {
        dealii::Vector<double> x(n);
        x = 1.;
        dealii::LAPACKFullMatrix<double> copy(theirs);
        copy.compute_lu_factorization();
        copy.solve(x);
      });
    compare(
      "its eigenvalues", 20, [&] { dense::eigenvalues(ours); },
      [&] { dealii::LAPACKFullMatrix<double>(theirs).compute_eigenvalues(); });

    constexpr unsigned int n_cells = 112, n_functions = 9;
    dealii::FullMatrix<double> cells(n_cells, n_functions), table(n_functions), values(cells);
    compare(
      "a table of 9 by 9 applied to 112 cells", 5000,
      [&] {
        dense::multiply(n_cells, n_functions, n_functions, &cells(0, 0), dense::Form::plain,
                        &table(0, 0), dense::Form::plain, &values(0, 0));
      },
      [&] { cells.mmult(values, table); });
  }
} // namespace

int
main()
{
  std::puts("| Task | Hereditas | deal.II |\n|---|---|---|");
  measure_krylov();
  measure_dense();
}
