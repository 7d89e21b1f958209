#pragma once

#include <hereditas/algebra/vector.h>

#include <memory>

class Epetra_Map;

namespace hereditas
{
  /**
   * Which unknowns this rank owns, and which others (ghosts) its cells touch. Local indices count
   * the owned ones first.
   */
  class Layout
  {
  public:
    /** All of @p size unknowns on this rank, whatever the other ranks have. */
    explicit Layout(std::size_t size);

    /** The @p global_indices of the owned unknowns of all ranks are 0, 1, ... in any order. */
    Layout(std::vector<int> global_indices, std::size_t n_owned);

    /** The unknowns of @p n_fields fields that each have the @p scalar layout. They alternate. */
    Layout(const Layout &scalar, unsigned int n_fields);

    ~Layout();

    unsigned int
    n_fields() const
    {
      return fields;
    }

    std::size_t
    n_owned() const
    {
      return owned;
    }

    std::size_t
    n_local() const
    {
      return indices.size();
    }

    std::size_t
    n_global() const
    {
      return total;
    }

    const std::vector<int> &
    global_indices() const
    {
      return indices;
    }

    bool
    distributed() const
    {
      return exchange != nullptr;
    }

    /** The entries of @p vector followed by its ghosts. They may lie in @p buffer. */
    const double *
    with_ghosts(const OwnedVector &vector, std::vector<double> &buffer) const;

    /** Adds the ghost entries of @p local to their owners' and drops them. */
    void
    compress(std::vector<double> &local) const;

    /** The root mean square of the entries of @p vector. */
    double
    norm(const OwnedVector &vector) const;

    /** The norms of sums that share their vectors, in one pass. */
    std::vector<double>
    norms(const std::vector<Combination> &sums) const;

    /** The same for each field: entry [f][j] belongs to field f of sum j. */
    std::vector<std::vector<double>>
    field_norms(const std::vector<Combination> &sums) const;

    /** Those of the sorted @p local indices that this rank owns. */
    std::vector<int>
    owned_among(const std::vector<int> &local) const;

    /** The owned unknowns, for Trilinos. */
    Epetra_Map
    owned_map() const;

  private:
    struct Exchange;

    std::vector<int> indices;
    std::size_t owned;
    std::size_t total;
    unsigned int fields = 1;
    std::unique_ptr<Exchange> exchange;
  };

  /** For each of the @p indices of a scalar layout, those of all @p n_fields fields. */
  std::vector<int>
  indices_of_all_fields(const std::vector<int> &indices, unsigned int n_fields);
} // namespace hereditas
