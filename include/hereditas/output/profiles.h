#pragma once

#include <hereditas/space/display_mesh.h>

namespace hereditas
{
  /** The text of profiles.csv, which holds the fields of a 1D problem along x. */
  class Profiles
  {
  public:
    /** A finer mesh is thinned out: a plot shows no more, and the text would cost more than the
     * run. */
    static constexpr std::size_t most_points = 2049;

    /** All ranks call this, and rows(), together. Both arguments must outlive it. */
    Profiles(const Space &space, const DisplayMesh &mesh);

    std::string
    heading() const;

    /** A line for each point, from left to right. Empty on all ranks but the first. */
    std::string
    rows(double time, const OwnedVector &solution) const;

  private:
    struct Place
    {
      /** Among the points of all ranks. */
      std::size_t index;
      std::string x;
    };

    const Space &space;
    const DisplayMesh &mesh;
    std::vector<Place> places;
  };
} // namespace hereditas
