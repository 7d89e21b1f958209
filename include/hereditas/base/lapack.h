#pragma once

#include <complex>
#include <cstddef>

// The routines of BLAS and LAPACK that we call. The unnamed arguments are the lengths of the
// character arguments, which Fortran expects at the end.
extern "C"
{
  void
  dgemm_(const char *transa,
         const char *transb,
         const int *m,
         const int *n,
         const int *k,
         const double *alpha,
         const double *a,
         const int *lda,
         const double *b,
         const int *ldb,
         const double *beta,
         double *c,
         const int *ldc,
         std::size_t = 1,
         std::size_t = 1);

  void
  dsyrk_(const char *uplo,
         const char *trans,
         const int *n,
         const int *k,
         const double *alpha,
         const double *a,
         const int *lda,
         const double *beta,
         double *c,
         const int *ldc,
         std::size_t = 1,
         std::size_t = 1);

  void
  dtrsm_(const char *side,
         const char *uplo,
         const char *trans,
         const char *diag,
         const int *m,
         const int *n,
         const double *alpha,
         const double *a,
         const int *lda,
         double *b,
         const int *ldb,
         std::size_t = 1,
         std::size_t = 1,
         std::size_t = 1,
         std::size_t = 1);

  void
  dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, std::size_t = 1);

  void
  dgbtrf_(const int *m,
          const int *n,
          const int *kl,
          const int *ku,
          double *ab,
          const int *ldab,
          int *ipiv,
          int *info);

  void
  dgesv_(const int *n,
         const int *nrhs,
         double *a,
         const int *lda,
         int *ipiv,
         double *b,
         const int *ldb,
         int *info);

  void
  zgesv_(const int *n,
         const int *nrhs,
         std::complex<double> *a,
         const int *lda,
         int *ipiv,
         std::complex<double> *b,
         const int *ldb,
         int *info);

  void
  dgelsy_(const int *m,
          const int *n,
          const int *nrhs,
          double *a,
          const int *lda,
          double *b,
          const int *ldb,
          int *jpvt,
          const double *rcond,
          int *rank,
          double *work,
          const int *lwork,
          int *info);

  void
  dstev_(const char *jobz,
         const int *n,
         double *d,
         double *e,
         double *z,
         const int *ldz,
         double *work,
         int *info,
         std::size_t = 1);

  void
  dsygv_(const int *itype,
         const char *jobz,
         const char *uplo,
         const int *n,
         double *a,
         const int *lda,
         double *b,
         const int *ldb,
         double *w,
         double *work,
         const int *lwork,
         int *info,
         std::size_t = 1,
         std::size_t = 1);

  void
  dgeev_(const char *jobvl,
         const char *jobvr,
         const int *n,
         double *a,
         const int *lda,
         double *wr,
         double *wi,
         double *vl,
         const int *ldvl,
         double *vr,
         const int *ldvr,
         double *work,
         const int *lwork,
         int *info,
         std::size_t = 1,
         std::size_t = 1);

  void
  zgeev_(const char *jobvl,
         const char *jobvr,
         const int *n,
         std::complex<double> *a,
         const int *lda,
         std::complex<double> *w,
         std::complex<double> *vl,
         const int *ldvl,
         std::complex<double> *vr,
         const int *ldvr,
         std::complex<double> *work,
         const int *lwork,
         double *rwork,
         int *info,
         std::size_t = 1,
         std::size_t = 1);
}
