#include <hereditas/reduction/subspace.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace hereditas::test
{
  namespace
  {
    constexpr std::size_t n = 300;

    /** Random sums of @p rank fixed shapes, of very different sizes. */
    std::vector<OwnedVector>
    vectors_of_rank(const std::size_t count, const std::size_t rank)
    {
      std::mt19937 generator(5);
      std::vector<OwnedVector> vectors(count, OwnedVector(n, 0.));
      for (std::size_t j = 0; j < count; ++j)
        for (std::size_t k = 1; k <= rank; ++k)
          {
            const double weight =
              std::pow(1e3, static_cast<double>(j % 5)) * std::normal_distribution<>()(generator);
            for (std::size_t i = 0; i < n; ++i)
              vectors[j][i] += weight * std::cos(static_cast<double>(k * i) / 7.);
          }
      return vectors;
    }

    std::vector<OwnedVector *>
    pointers_to(std::vector<OwnedVector> &vectors)
    {
      std::vector<OwnedVector *> pointers(vectors.size());
      std::transform(vectors.begin(), vectors.end(), pointers.begin(),
                     [](OwnedVector &vector) { return &vector; });
      return pointers;
    }

    void
    expect_same(const Layout &layout, Combination found, const OwnedVector &expected)
    {
      found.add(-1., expected);
      EXPECT_LT(layout.norms({found}).front(), 1e-11 * layout.norm(expected));
    }

    TEST(Subspace, KeepsEveryVectorThroughAllChangesOfForm)
    {
      const Layout layout(n);
      Subspace subspace(layout, {0, 17});
      const std::vector<OwnedVector> originals = vectors_of_rank(12, 4);
      std::vector<OwnedVector> stored = originals;
      subspace.reduce(pointers_to(stored), 1e-12, 20);
      ASSERT_TRUE(subspace.is_reduced());
      // Four shapes on the free unknowns, and all that two fixed ones can carry.
      EXPECT_EQ(subspace.basis().size(), 6U);

      subspace.store(vectors_of_rank(1, 9).front());
      EXPECT_EQ(subspace.basis().size(), 7U);
      subspace.truncate(pointers_to(stored), 1e-12);
      EXPECT_EQ(subspace.basis().size(), 6U);
      for (std::size_t j = 0; j < stored.size(); ++j)
        {
          expect_same(layout, subspace.expand(Combination(stored[j])), originals[j]);
          EXPECT_NEAR(subspace.norms({Combination(stored[j])}).front() / layout.norm(originals[j]),
                      1., 1e-11);
        }

      subspace.restore(pointers_to(stored));
      for (std::size_t j = 0; j < stored.size(); ++j)
        expect_same(layout, Combination(stored[j]), originals[j]);
    }

    TEST(Subspace, LeavesVectorsOfHighRankAlone)
    {
      const Layout layout(n);
      Subspace subspace(layout, {});
      std::vector<OwnedVector> stored = vectors_of_rank(12, 10);
      subspace.reduce(pointers_to(stored), 1e-12, 9);
      EXPECT_FALSE(subspace.is_reduced());
      EXPECT_EQ(stored, vectors_of_rank(12, 10));
    }

    TEST(Subspace, SetsTheFixedEntriesAlone)
    {
      const Layout layout(n);
      Subspace subspace(layout, {3, 4, 200});
      std::vector<OwnedVector> stored = vectors_of_rank(1, 2);
      OwnedVector expected = stored.front();
      subspace.reduce(pointers_to(stored), 1e-12, 9);
      for (const OwnedVector &values :
           {OwnedVector{1., 2., 3.}, OwnedVector{-2., -4., -6.}, OwnedVector{0., 0., 0.}})
        {
          subspace.set_fixed(values, stored.front());
          scatter(values, subspace.fixed, expected);
          expect_same(layout, subspace.expand(Combination(stored.front())), expected);
        }
      EXPECT_EQ(subspace.basis().size(), 3U);
    }
  } // namespace
} // namespace hereditas::test
