#pragma once

#include <hereditas/space/display_mesh.h>

namespace hereditas
{
  /**
   * solution.pvd and its frames. dealii::DataOut would round the values to single precision and
   * compress the unchanging mesh again for every frame.
   */
  class VtuSeries
  {
  public:
    /** Goes on after the frames of the @p earlier_times. */
    VtuSeries(const Space &space,
              std::optional<Expression> exact_solution,
              std::filesystem::path directory,
              std::vector<double> earlier_times);

    void
    write(double time, const Vector &solution);

    /** Lists all frames in solution.pvd. In a long series write() does so only now and then. */
    void
    write_index() const;

  private:
    std::vector<std::string>
    field_names() const;
    std::string
    frame_name(std::size_t frame) const;
    void
    write_piece_list(const std::string &stem) const;

    const DisplayMesh mesh;
    const std::optional<Expression> exact_solution;
    const std::filesystem::path directory;

    /** Of each frame; NaN if it has no file. */
    std::vector<double> times;

    /** The XML of the points and cells. */
    std::string geometry;

    std::vector<int> ranks_with_cells;
  };
} // namespace hereditas
