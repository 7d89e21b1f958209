#include <hereditas/reduction/subspace.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace hereditas
{
  namespace
  {
    void
    remove_component(OwnedVector &coordinates, const OwnedVector &direction)
    {
      add(coordinates, -local_dot(coordinates.data(), direction.data(), direction.size()),
          direction);
    }

    /** Gram-Schmidt with pivoting: appends directions until the @p rests are @p negligible. */
    void
    add_directions(std::vector<OwnedVector> rests,
                   const double negligible,
                   std::vector<OwnedVector> &directions)
    {
      std::vector<double> lengths(rests.size());
      while (true)
        {
          std::transform(rests.begin(), rests.end(), lengths.begin(), local_length);
          OwnedVector next =
            rests[std::max_element(lengths.begin(), lengths.end()) - lengths.begin()];
          for (const OwnedVector &direction : directions)
            remove_component(next, direction);
          if (!(local_length(next) > negligible))
            return;
          scale(next, 1. / local_length(next));
          for (OwnedVector &rest : rests)
            remove_component(rest, next);
          directions.push_back(std::move(next));
        }
    }

    Combination
    sum_of(const std::vector<OwnedVector> &basis, const OwnedVector &coordinates)
    {
      Combination sum;
      for (std::size_t j = 0; j < basis.size(); ++j)
        sum.add(coordinates[j], basis[j]);
      return sum;
    }

    /** In place, so that the basis is never held twice. */
    void
    rotate_basis(const std::vector<OwnedVector> &directions, std::vector<OwnedVector> &basis)
    {
      std::vector<Combination> sums(directions.size());
      std::transform(directions.begin(), directions.end(), sums.begin(),
                     [&](const OwnedVector &direction) { return sum_of(basis, direction); });
      const std::size_t n_entries = basis.empty() ? 0 : basis.front().size();
      std::vector<double> chunks(sums.size() * chunk_size);
      for (std::size_t first = 0; first < n_entries; first += chunk_size)
        {
          const std::size_t count = std::min(chunk_size, n_entries - first);
          for (std::size_t j = 0; j < sums.size(); ++j)
            sums[j].evaluate(first, count, &chunks[j * chunk_size]);
          for (std::size_t j = 0; j < sums.size(); ++j)
            std::copy_n(&chunks[j * chunk_size], count, &basis[j][first]);
        }
      basis.resize(directions.size());
    }
  } // namespace

  OwnedVector
  rotated(const OwnedVector &coordinates, const std::vector<OwnedVector> &directions)
  {
    OwnedVector result(Subspace::capacity, 0.);
    for (std::size_t j = 0; j < directions.size(); ++j)
      result[j] = local_dot(coordinates.data(), directions[j].data(), Subspace::capacity);
    return result;
  }

  Subspace::Subspace(const Layout &layout, std::vector<int> fixed)
    : layout(layout)
    , fixed(std::move(fixed))
  {
    // Sums point to the basis vectors.
    vectors.reserve(capacity);
  }

  Combination
  Subspace::expand(const Combination &stored) const
  {
    if (!reduced)
      return stored;
    OwnedVector coordinates(capacity);
    stored.evaluate(coordinates);
    return sum_of(vectors, coordinates);
  }

  OwnedVector
  Subspace::store(OwnedVector whole, const double relative)
  {
    if (!reduced)
      return whole;
    const double negligible = relative * std::sqrt(dot(whole, whole));
    OwnedVector values(fixed.size());
    for (std::size_t i = 0; i < fixed.size(); ++i)
      values[i] = std::exchange(whole[fixed[i]], 0.);
    OwnedVector coordinates = store_fixed(values, negligible);
    add(coordinates, 1., orthogonalize(std::move(whole), negligible, false));
    return coordinates;
  }

  void
  Subspace::set_fixed(const OwnedVector &values, OwnedVector &stored)
  {
    if (!reduced)
      return scatter(values, fixed, stored);
    const OwnedVector coordinates = store_fixed(values, round_off * std::sqrt(dot(values, values)));
    for (std::size_t j = 0; j < vectors.size(); ++j)
      if (!is_free(j))
        stored[j] = coordinates[j];
  }

  OwnedVector
  Subspace::store_fixed(const OwnedVector &values, const double negligible)
  {
    // The basis usually holds them already, which the fixed entries alone can show.
    OwnedVector coordinates(capacity, 0.), rest = values, part(fixed.size());
    for (std::size_t j = 0; j < vectors.size(); ++j)
      if (!is_free(j))
        {
          for (std::size_t i = 0; i < fixed.size(); ++i)
            part[i] = vectors[j][fixed[i]];
          coordinates[j] = dot(part, rest);
          add(rest, -coordinates[j], part);
        }
    if (std::sqrt(dot(rest, rest)) <= negligible)
      return coordinates;
    OwnedVector whole(layout.n_owned(), 0.);
    scatter(values, fixed, whole);
    return orthogonalize(std::move(whole), negligible, true);
  }

  OwnedVector
  Subspace::orthogonalize(OwnedVector whole, const double negligible, const bool lies_on_fixed)
  {
    OwnedVector coordinates(capacity, 0.), rest(whole.size());
    double before = 0., after = std::sqrt(dot(whole, whole));
    // Where much cancels, what is left needs another round to be orthogonal.
    do
      {
        OwnedVector part = dot(vectors, {&whole}).front();
        part.resize(capacity, 0.);
        add(coordinates, 1., part);
        Combination difference(whole);
        difference.add(-1., sum_of(vectors, part));
        difference.evaluate(rest);
        whole.swap(rest);
        before = std::exchange(after, std::sqrt(dot(whole, whole)));
        if (!(after > negligible))
          return coordinates;
      }
    while (after < 0.1 * before);

    if (vectors.size() == capacity)
      throw std::logic_error("the reduced basis has outgrown its coordinates");
    coordinates[vectors.size()] = after;
    scale(whole, 1. / after);
    vectors.push_back(std::move(whole));
    on_fixed.push_back(lies_on_fixed ? 1 : 0);
    return coordinates;
  }

  std::vector<double>
  Subspace::norms(const std::vector<Combination> &stored) const
  {
    if (!reduced)
      return layout.norms(stored);
    std::vector<double> result;
    OwnedVector coordinates(capacity);
    for (const Combination &sum : stored)
      {
        sum.evaluate(coordinates);
        result.push_back(local_length(coordinates) /
                         std::sqrt(static_cast<double>(layout.n_global())));
      }
    return result;
  }

  void
  Subspace::reduce(const std::vector<OwnedVector *> &stored,
                   const double relative,
                   const std::size_t largest)
  {
    assert(!reduced && largest < capacity && "the vectors are whole, and the basis has room");
    reduced = true;
    std::vector<OwnedVector> coordinates;
    for (const OwnedVector *whole : stored)
      {
        coordinates.push_back(store(*whole, std::max(relative, round_off)));
        if (vectors.size() > largest)
          return clear();
      }
    for (std::size_t i = 0; i < stored.size(); ++i)
      *stored[i] = std::move(coordinates[i]);
  }

  std::vector<OwnedVector>
  Subspace::truncate(const std::vector<OwnedVector *> &stored, const double relative)
  {
    assert(reduced && "there is a basis");
    std::vector<OwnedVector> directions;
    std::vector<char> kinds;
    for (const bool free : {false, true})
      {
        std::vector<OwnedVector> parts;
        for (const OwnedVector *coordinates : stored)
          {
            OwnedVector &part = parts.emplace_back(capacity, 0.);
            const double size = local_length(*coordinates);
            for (std::size_t j = 0; size > 0. && j < vectors.size(); ++j)
              part[j] = is_free(j) == free ? (*coordinates)[j] / size : 0.;
          }
        add_directions(std::move(parts), std::max(relative, round_off), directions);
        kinds.resize(directions.size(), free ? 0 : 1);
      }
    on_fixed = std::move(kinds);
    rotate_basis(directions, vectors);
    for (OwnedVector *coordinates : stored)
      *coordinates = rotated(*coordinates, directions);
    return directions;
  }

  void
  Subspace::restore(const std::vector<OwnedVector *> &stored)
  {
    assert(reduced && "there is a basis");
    for (OwnedVector *coordinates : stored)
      {
        OwnedVector whole(layout.n_owned());
        sum_of(vectors, *coordinates).evaluate(whole);
        *coordinates = std::move(whole);
      }
    clear();
  }

  void
  Subspace::clear()
  {
    reduced = false;
    vectors.clear();
    on_fixed.clear();
  }

  void
  Subspace::serialize(Archive &archive)
  {
    archive(reduced, vectors, on_fixed);
  }
} // namespace hereditas
