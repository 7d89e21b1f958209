#pragma once

#include <hereditas/output/log.h>
#include <hereditas/output/plot.h>
#include <hereditas/run/command_line.h>
#include <hereditas/tutorial/traits.h>

namespace dealii
{
  class ParameterHandler;
}

namespace hereditas::tutorial
{
  /** Changes to a parameter file, each written as for --set. */
  using Entries = std::vector<std::string>;

  /** What a tutorial program has around its mathematics: a command line, a log and a folder. */
  class Tutorial
  {
  public:
    /** The whole of a main() for the program called @p name. Errors become one message. */
    static int
    main(const std::string &name, int argc, char **argv, void (&body)(Tutorial &));

    /**
     * Reads the file of the command line into @p prm, with its --set options and then the @p
     * changes. The first reading is the user's own problem, whose warnings are printed.
     */
    Problem
    read(dealii::ParameterHandler &prm, const Entries &changes);

    /** Refuses a file whose @p entry does not fit: "step-1 needs " and then @p what. */
    void
    require(bool condition, const std::string &entry, const std::string &what) const;

    /**
     * Whether the program's own method can solve a @p problem: it has only the @p known traits, and
     * none of the further @p obstacles is true. If not, the program turns to the general solver,
     * and its last line names the reason.
     */
    bool
    covers(const Problem &problem,
           const std::set<Trait> &known,
           const std::vector<std::pair<bool, std::string>> &obstacles);

    /** Starts MPI even without a launcher, since Trilinos and p4est always need it. */
    static void
    start_mpi();

    /** The name of a @p file in the output directory, which this creates. */
    std::string
    path(const std::string &file) const;

    /** Writes a @p file there, whole or not at all. */
    void
    write(const std::string &file, const std::string &contents) const;

    void
    write_plot(const std::string &file, const std::vector<Plot> &plots);

    /** Whether one of the problem's output times has come since the last frame. */
    bool
    frame_is_due(double time) const;

    /** Lists the next .vtu file in the program's .pvd file, and returns its name. */
    std::string
    add_frame(double time);

    /** For a problem that is not covered: the general solver writes its files to a subfolder. */
    void
    write_general_solution();

    Log log;

  private:
    Tutorial(std::string name, const CommandLine &command);

    const Problem &
    given() const;

    /** Writes the .pvd file and the last lines. */
    void
    finish();

    const std::string name;
    const CommandLine command;
    std::optional<Problem> first_problem;
    std::vector<std::pair<double, std::string>> frames;
    std::string obstacle;
  };

  inline void
  add_point(Plot::Curve &curve, const double x, const double y)
  {
    curve.x.push_back(x);
    curve.y.push_back(y);
  }

  /** How many steps of the given size make up a @p length, or 0 if no whole number does. */
  unsigned int
  whole_steps(double length, double step);
} // namespace hereditas::tutorial
