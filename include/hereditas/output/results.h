#pragma once

#include <hereditas/output/files.h>
#include <hereditas/output/profiles.h>
#include <hereditas/output/vtu_series.h>
#include <hereditas/space/norms.h>
#include <hereditas/space/point_values.h>

namespace hereditas
{
  /** The CSV and VTU files of a run. All ranks call each function together. */
  class Results
  {
  public:
    /** How much has been written. */
    struct Position
    {
      std::vector<double> frame_times;

      /** Checkpoints of release 1.0 lack the last, which is that of the profiles. */
      std::vector<std::uint64_t> table_sizes{0, 0, 0, 0};

      /** Of this rank's files of each frame; 0 if there is none, or it is not known. */
      std::vector<std::uint32_t> frame_checksums;

      void
      serialize(Archive &archive)
      {
        archive(frame_times, table_sizes);
        if (archive.version() >= 3)
          archive(frame_checksums);
        frame_checksums.resize(frame_times.size());
      }
    };

    /** Touches no file. Throws InputError for a probe outside the mesh. */
    Results(const Problem &problem, const Space &space);

    /** Throws what a later frame would throw for the exact solutions, as far as samples tell. */
    void
    check_exact_solutions(const OwnedVector &any_solution) const;

    /** Starts the files in the prepared output directory. */
    void
    start();

    /** Cuts the files back to @p position. Throws InputError, and changes none, if they are
     * shorter. */
    void
    resume(const Position &position, Log &log);

    void
    write_step(std::uint64_t number,
               double time,
               double size,
               unsigned int order,
               std::size_t stored_vectors);
    void
    write_probes(double time, const Combination &solution);

    /** The statistics, the profiles and the .vtu files. */
    void
    write_frame(double time, const OwnedVector &solution);

    std::size_t
    n_frames() const
    {
      return written.frame_times.size();
    }

    /** Brings all files up to date; if @p durable, also on the disk. */
    Position
    flush(bool durable);

    /** Flushes and closes the files of a complete run. */
    void
    close(bool durable);

    /** Of the latest frame, for each field that is shown and has an exact solution. */
    std::vector<std::optional<Norms::Errors>> errors;

  private:
    enum Table
    {
      probes,
      statistics,
      steps,
      profiles
    };

    /** The final row of the statistics tells that a run is complete. */
    static constexpr std::array order_of_completion = {probes, steps, profiles, statistics};

    void
    check_exact_solution(const Expression &exact, const OwnedVector &any_field) const;
    std::vector<double>
    probes_of_all_fields(const Combination &solution) const;
    void
    open();
    void
    write_text(Table table, const std::string &text);
    void
    write_row(Table table, std::string row, const std::vector<double> &values);

    const Problem &problem;
    const Space &space;
    const PointValues probe_values;
    const Norms norms;
    Position written;

    /** On the first rank. */
    std::array<std::optional<OutputFile>, 4> tables;

    std::optional<DisplayMesh> display_mesh;
    std::optional<VtuSeries> frames;
    std::optional<Profiles> profile_text;
  };

  /** Whether the files in the problem's output directory reach its end time. */
  bool
  results_are_complete(const Problem &problem);
} // namespace hereditas
