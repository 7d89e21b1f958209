#include "characteristic_lapack.h"

#include <hereditas/base/error.h>
#include <hereditas/base/lapack.h>

using hereditas::characteristic::Complex;

namespace hereditas::characteristic
{
  namespace
  {
    constexpr int block_size = 66;

    void
    check(const int info, const std::string &routine)
    {
      if (info != 0)
        throw RunError("the stability analysis failed in LAPACK's " + routine + " with the code " +
                       std::to_string(info) + "; try a lower degree");
    }
  } // namespace

  RealMatrix
  divide(RealMatrix matrix, RealMatrix mass, const std::size_t n)
  {
    const int size = n;
    std::vector<int> pivots(n);
    int info = 0;
    dgesv_(&size, &size, mass.data(), &size, pivots.data(), matrix.data(), &size, &info);
    check(info, "dgesv");
    return matrix;
  }

  std::vector<double>
  symmetric_eigenvalues(RealMatrix matrix, RealMatrix mass, const std::size_t n)
  {
    const int size = n, type = 1, work_size = block_size * size;
    std::vector<double> values(n), work(work_size);
    int info = 0;
    dsygv_(&type, "N", "L", &size, matrix.data(), &size, mass.data(), &size, values.data(),
           work.data(), &work_size, &info, 1, 1);
    check(info, "dsygv");
    return values;
  }

  bool
  solve(ComplexMatrix matrix, std::vector<Complex> &right_hand_side)
  {
    const int size = right_hand_side.size(), one = 1;
    std::vector<int> pivots(size);
    int info = 0;
    zgesv_(&size, &one, matrix.data(), &size, pivots.data(), right_hand_side.data(), &size, &info);
    return info == 0;
  }

  Eigensystem::Eigensystem(ComplexMatrix matrix, const std::size_t n)
    : values(n)
    , left(n * n)
    , right(n * n)
  {
    const int size = n, work_size = block_size * size;
    std::vector<Complex> work(work_size);
    std::vector<double> real_work(2 * n);
    int info = 0;
    zgeev_("V", "V", &size, matrix.data(), &size, values.data(), left.data(), &size, right.data(),
           &size, work.data(), &work_size, real_work.data(), &info, 1, 1);
    check(info, "zgeev");
  }
} // namespace hereditas::characteristic
