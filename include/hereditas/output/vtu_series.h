#pragma once

#include <hereditas/output/log.h>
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
    /** The @p space and its @p mesh must outlive this. */
    VtuSeries(const Space &space, const DisplayMesh &mesh, std::filesystem::path directory);

    /**
     * Goes on after the frames of the @p earlier_times, for which write() returned the @p
     * checksums; 0 stands for one that is not known. Warns of damaged frames, and lists them no
     * more.
     */
    void
    resume(const std::vector<double> &earlier_times,
           const std::vector<std::uint32_t> &checksums,
           Log &log);

    /** Returns the checksum of this rank's files. */
    std::uint32_t
    write(double time, const OwnedVector &solution);

    /** Lists all frames in solution.pvd. In a long series write() does so only now and then. */
    void
    write_index() const;

    /** Waits until the index and all frames are on the disk. */
    void
    sync();

  private:
    /** Each field, followed by its exact solution and its error if there is one. */
    std::vector<std::string>
    array_names() const;
    std::vector<std::vector<double>>
    arrays(double time, const OwnedVector &solution) const;

    std::string
    frame_name(std::size_t frame) const;
    std::string
    piece_list(std::size_t frame) const;

    /** The files of the @p frame that this rank writes. */
    std::vector<std::filesystem::path>
    own_files(std::size_t frame) const;
    bool
    own_files_are_whole(std::size_t frame, std::uint32_t checksum) const;

    const Space &space;
    const DisplayMesh &mesh;
    const std::filesystem::path directory;

    /** Of each frame; NaN if it has no file. */
    std::vector<double> times;
    std::size_t n_synced = 0;

    /** The XML of the points and cells. */
    std::string geometry;

    std::vector<int> ranks_with_cells;
  };

  /** Warns of the frames in the @p directory of a complete run that show damage. */
  void
  warn_of_damaged_frames(const std::filesystem::path &directory, Log &log);
} // namespace hereditas
