#include <hereditas/algebra/layout.h>
#include <hereditas/base/mpi.h>

#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>

namespace hereditas
{
  namespace
  {
    Epetra_Map
    make_map(const int *indices, const std::size_t n)
    {
      mpi::start();
      return {-1, static_cast<int>(n), indices, 0, Epetra_MpiComm(MPI_COMM_WORLD)};
    }

    Epetra_Vector
    view(const Epetra_Map &map, double *data)
    {
      // Epetra refuses a null pointer even on a rank without entries.
      static double nothing = 0.;
      return {View, map, data != nullptr ? data : &nothing};
    }
  } // namespace

  struct Layout::Exchange
  {
    explicit Exchange(const Layout &layout)
      : owned(layout.owned_map())
      , ghosts(make_map(layout.indices.data() + layout.owned, layout.n_local() - layout.owned))
      , import(ghosts, owned)
    {
    }

    Epetra_Map owned;
    Epetra_Map ghosts;
    Epetra_Import import;
  };

  Layout::Layout(const std::size_t size)
    : indices(size)
    , owned(size)
    , total(size)
  {
    std::iota(indices.begin(), indices.end(), 0);
  }

  Layout::Layout(std::vector<int> global_indices, const std::size_t n_owned)
    : indices(std::move(global_indices))
    , owned(n_owned)
    , total(static_cast<std::size_t>(mpi::sum(static_cast<double>(n_owned))))
  {
    assert(owned <= indices.size() && "each owned unknown has an index");
    if (mpi::size() > 1)
      exchange = std::make_unique<Exchange>(*this);
  }

  Layout::Layout(const Layout &scalar, const unsigned int n_fields)
    : Layout(indices_of_all_fields(scalar.indices, n_fields), scalar.owned * n_fields)
  {
    fields = n_fields;
  }

  Layout::~Layout() = default;

  std::vector<int>
  indices_of_all_fields(const std::vector<int> &indices, const unsigned int n_fields)
  {
    std::vector<int> all;
    all.reserve(indices.size() * n_fields);
    for (const int index : indices)
      for (unsigned int f = 0; f < n_fields; ++f)
        all.push_back(static_cast<int>(index * n_fields + f));
    return all;
  }

  std::vector<int>
  Layout::owned_among(const std::vector<int> &local) const
  {
    return {local.begin(), std::lower_bound(local.begin(), local.end(), static_cast<int>(owned))};
  }

  const double *
  Layout::with_ghosts(const OwnedVector &vector, std::vector<double> &buffer) const
  {
    assert(vector.size() >= owned && "the vector has the owned entries");
    if (!exchange)
      return vector.data();
    buffer.resize(n_local());
    std::copy_n(vector.begin(), owned, buffer.begin());
    view(exchange->ghosts, buffer.data() + owned)
      .Import(view(exchange->owned, buffer.data()), exchange->import, Insert);
    return buffer.data();
  }

  void
  Layout::compress(std::vector<double> &local) const
  {
    assert(local.size() >= n_local() && "the vector has the ghost entries");
    if (exchange)
      view(exchange->owned, local.data())
        .Export(view(exchange->ghosts, local.data() + owned), exchange->import, Add);
    local.resize(owned);
  }

  double
  Layout::norm(const OwnedVector &vector) const
  {
    return std::sqrt(dot(vector, vector) / static_cast<double>(total));
  }

  std::vector<double>
  Layout::norms(const std::vector<Combination> &sums) const
  {
    std::vector<double> result(sums.size(), 0.);
    std::array<double, chunk_size> chunk{};
    for (std::size_t first = 0; first < owned; first += chunk_size)
      for (std::size_t j = 0; j < sums.size(); ++j)
        {
          const std::size_t n = std::min(chunk_size, owned - first);
          sums[j].evaluate(first, n, chunk.data());
          result[j] += local_dot(chunk.data(), chunk.data(), n);
        }
    mpi::sum(result.data(), result.size());
    for (double &square : result)
      square = std::sqrt(square / static_cast<double>(total));
    return result;
  }

  std::vector<std::vector<double>>
  Layout::field_norms(const std::vector<Combination> &sums) const
  {
    if (fields == 1)
      return {norms(sums)};
    std::vector<double> squares(sums.size() * fields, 0.);
    std::array<double, chunk_size> chunk{};
    const std::size_t stride = chunk_size / fields * fields;
    for (std::size_t first = 0; first < owned; first += stride)
      for (std::size_t j = 0; j < sums.size(); ++j)
        {
          const std::size_t n = std::min(stride, owned - first);
          sums[j].evaluate(first, n, chunk.data());
          for (unsigned int f = 0; f < fields; ++f)
            for (std::size_t i = f; i < n; i += fields)
              squares[j * fields + f] += chunk[i] * chunk[i];
        }
    mpi::sum(squares.data(), squares.size());
    std::vector<std::vector<double>> result(fields);
    for (std::size_t k = 0; k < squares.size(); ++k)
      result[k % fields].push_back(std::sqrt(squares[k] * fields / static_cast<double>(total)));
    return result;
  }

  Epetra_Map
  Layout::owned_map() const
  {
    return make_map(indices.data(), owned);
  }
} // namespace hereditas
