#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/input/parameters.h>
#include <hereditas/mesh/mesh_file_checks.h>
#include <hereditas/output/files.h>
#include <hereditas/run/program.h>
#include <hereditas/run/solve.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/data_out_base.h>

#include <cassert>
#include <sstream>

namespace hereditas::tutorial
{
  namespace
  {
    /** Times within this share of each other are the same but for the round-off of many steps. */
    constexpr double time_round_off = 1e-11;
  } // namespace

  int
  Tutorial::main(const std::string &name, const int argc, char **argv, void (&body)(Tutorial &))
  {
    return run_program([&] {
      const CommandLine command(argc, argv);
      const std::string usage =
        name + " prm/" + name + ".prm [--set \"ENTRY = VALUE\"]... [--output DIR] [--quiet]";
      if (command.task == CommandLine::Task::print_help)
        return Log().info("Usage: " + usage + "\nSee doc/" + name + ".md.");
      if (command.task != CommandLine::Task::solve || command.resume)
        throw InputError("that option belongs to hereditas; the usage here is " + usage);
      Tutorial tutorial(name, command);
      body(tutorial);
      tutorial.finish();
    });
  }

  Tutorial::Tutorial(std::string name, const CommandLine &command)
    : log(command.quiet)
    , name(std::move(name))
    , command(command)
  {
  }

  Problem
  Tutorial::read(dealii::ParameterHandler &prm, const Entries &changes)
  {
    Entries overrides = command.overrides;
    overrides.insert(overrides.end(), changes.begin(), changes.end());
    Problem problem;
    mpi::together([&] { problem = read_parameters(prm, command.file, overrides); });
    if (command.output)
      {
        problem.output.directory = *command.output;
        problem.origins["Output/Directory"] = "--output";
      }
    if (!first_problem)
      {
        first_problem = problem;
        if (!problem.fields.empty() && name != "step-6")
          throw InputError(problem.fields.front().origin,
                           name +
                             " needs subsection Equation; hereditas solves written-out equations");
        for (const std::string &warning : input_warnings(problem))
          log.warn(warning);
      }
    return problem;
  }

  const Problem &
  Tutorial::given() const
  {
    assert(first_problem && "the file has been read");
    return first_problem.value();
  }

  void
  Tutorial::require(const bool condition, const std::string &entry, const std::string &what) const
  {
    if (!condition)
      throw InputError(given().origin(entry), name + " needs " + what);
  }

  bool
  Tutorial::covers(const Problem &problem,
                   const std::set<Trait> &known,
                   const std::vector<std::pair<bool, std::string>> &obstacles)
  {
    std::vector<std::pair<bool, std::string>> all = obstacles;
    for (const Trait trait : traits_of(problem))
      all.emplace_back(known.count(trait) == 0, phrase(trait));
    for (const auto &[present, words] : all)
      if (present)
        {
          obstacle = obstacle.empty() ? words : obstacle;
          return false;
        }
    return true;
  }

  void
  Tutorial::start_mpi()
  {
    mpi::start();
  }

  std::string
  Tutorial::path(const std::string &file) const
  {
    const std::filesystem::path &directory = given().output.directory;
    mpi::on_root([&] {
      std::error_code error;
      std::filesystem::create_directories(directory, error);
      if (error)
        throw InputError(given().origin("Output/Directory"),
                         "cannot create " + directory.string() + ": " + error.message());
    });
    return directory / file;
  }

  void
  Tutorial::write(const std::string &file, const std::string &contents) const
  {
    const std::string target = path(file);
    mpi::on_root([&] { replace_file(target, contents); });
  }

  void
  Tutorial::write_plot(const std::string &file, const std::vector<Plot> &plots)
  {
    write(file, to_svg(plots));
    log.info("The plot is in " + path(file));
  }

  bool
  Tutorial::frame_is_due(const double time) const
  {
    const std::vector<double> &times = given().output.times;
    const auto n_passed = [&](const double t) {
      return std::upper_bound(times.begin(), times.end(), t * (1. + time_round_off)) -
             times.begin();
    };
    return given().output.write_vtu &&
           (frames.empty() || n_passed(time) > n_passed(frames.back().first));
  }

  std::string
  Tutorial::add_frame(const double time)
  {
    std::string number = std::to_string(frames.size());
    number.insert(0, 5 - std::min<std::size_t>(5, number.size()), '0');
    return frames.emplace_back(time, name + "-" + number + ".vtu").second;
  }

  void
  Tutorial::write_general_solution()
  {
    if (!given().output.write_vtu)
      return;
    Problem problem = given();
    problem.output.directory /= name;
    problem.study.refine = Refinement::none;
    Log quiet(true);
    solve(problem, quiet);
    log.info("The solution is in " + (problem.output.directory / "solution.pvd").string());
  }

  void
  Tutorial::finish()
  {
    if (!frames.empty())
      {
        std::ostringstream index;
        dealii::DataOutBase::write_pvd_record(index, frames);
        write(name + ".pvd", index.str());
        log.info("The solution is in " + path(name + ".pvd"));
      }
    if (!obstacle.empty())
      log.info("The method of " + name + " does not cover " + obstacle +
               ", so the general solver took its place there.");
  }

  unsigned int
  whole_steps(const double length, const double step)
  {
    const double count = std::round(length / step);
    const bool is_whole = std::abs(count * step - length) <= time_round_off * length;
    return is_whole && count <= std::numeric_limits<int>::max() ? static_cast<unsigned int>(count) :
                                                                  0;
  }
} // namespace hereditas::tutorial
