#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/convergence_table.h>
#include <hereditas/output/probe_plot.h>
#include <hereditas/output/profile_plot.h>
#include <hereditas/run/simulation.h>
#include <hereditas/study/convergence_study.h>
#include <hereditas/study/shape_parameter.h>

#include <cmath>

#include "convergence_snapshot.h"

namespace hereditas
{
  namespace
  {
    Problem
    tightened(Problem problem, const double factor)
    {
      problem.time.relative_tolerance /= factor;
      // The automatic one follows the relative one, unless that is 0.
      if (!problem.time.absolute_tolerance_is_automatic() || problem.time.relative_tolerance == 0.)
        problem.time.absolute_tolerance /= factor;
      for (FieldSettings &field : problem.fields)
        if (field.absolute_tolerance.value_or(automatic_tolerance) != automatic_tolerance)
          *field.absolute_tolerance /= factor;
      return problem;
    }

    Problem
    refined(Problem problem, const unsigned int level)
    {
      const Refinement refine = problem.study.refine;
      // The check of the memory adds the levels that are still to come.
      problem.study.levels -= level;
      if (refine == Refinement::degree)
        problem.element.degree += level;
      if (refine == Refinement::space || refine == Refinement::both)
        problem.mesh.refinements += level;
      if (refine != Refinement::time && refine != Refinement::both)
        return problem;
      if (!problem.time.step)
        return tightened(std::move(problem), std::pow(10., level));
      *problem.time.step /= std::exp2(level);
      return problem;
    }

    /** Keeps the error of adaptive steps in one field well below that of a mesh or degree under
     * study. */
    class TimeError
    {
    public:
      /** With its own tolerances, the field has the L2 @p error in time and the given @p norm. */
      TimeError(const TimeSettings &settings, const double error, const double norm)
        : order(highest_order(settings))
        , first_error(std::max(error, 0.1 * settings.relative_tolerance * norm))
      {
        // Rounding errors bound the tolerance, and patience bounds the steps to 30 times as many.
        const double relative = settings.relative_tolerance > 0. ?
                                  settings.relative_tolerance :
                                  settings.absolute_tolerance / norm;
        most_tightening = std::clamp(relative / 1e-13, 1., std::pow(30., order + 1.));
      }

      /** With tolerances that are @p factor times tighter. */
      double
      estimate(const double factor) const
      {
        return first_error * std::pow(factor, -order / (order + 1.));
      }

      /** The factor, as far as is sensible, for an error in space of this size. */
      double
      tightening_for(const double error) const
      {
        const double needed = std::pow(100. * first_error / error, (order + 1.) / order);
        return needed > 1. ? std::min(needed, most_tightening) : 1.;
      }

      bool
      can_improve_on(const double factor) const
      {
        return 2. * factor < most_tightening;
      }

    private:
      double order;
      double first_error;
      double most_tightening;
    };

    class Study
    {
    public:
      /** Sets up level 0 and touches no file. */
      Study(const Problem &problem, const std::string &title, Log &log)
        : problem(problem)
        , log(log)
        , quiet(true)
        , table(problem, title)
        , posed{choose_shape_parameter(problem, log)}
        , simulation(std::in_place, posed.front(), quiet)
      {
        check_last_level(problem, simulation->space.grid);
        const Model &model = simulation->space.model;
        for (std::size_t f = 0; f < model.n_shown_fields(); ++f)
          fields.push_back({model.fields[f].exact_solution, {}, {}});
      }

      void
      run()
      {
        prepare_output_directory(problem.output.directory, problem.origin("Output/Directory"));
        write_files();
        log.info(table.heading());
        for (unsigned int level = 0; level < problem.study.levels; ++level)
          try
            {
              add_level(level);
              write_files();
              log.info(table.lines(level));
            }
          catch (const std::runtime_error &error)
            {
              throw RunError("level " + std::to_string(level) + " of the study: " + error.what());
            }
        write_probe_plot(problem);
        write_profile_plot(problem);
        warn_of_spoilt_orders();
        log.info("convergence.csv, .tex and .svg and the results of the last level are in " +
                 problem.output.directory.string());
      }

    private:
      struct Field
      {
        std::optional<Expression> exact;

        /** Without an exact solution: that of the level before. */
        std::optional<Snapshot> previous;

        std::optional<TimeError> time_error;
      };

      void
      add_level(const unsigned int level)
      {
        if (level > 0)
          posed.push_back(choose_shape_parameter(refined(problem, level), log));
        ConvergenceTable::Row row = solve(level);
        if (level == 0 && !problem.time.step &&
            (problem.study.refine == Refinement::space ||
             problem.study.refine == Refinement::degree))
          measure_time_error();

        while (tighten_for(row))
          {
            if (compares_levels() && level > 0)
              {
                solve(level - 1, false);
                keep_solution();
              }
            row = solve(level);
          }
        for (std::size_t f = 0; f < fields.size(); ++f)
          if (is_spoilt(row, f, 0.3) && !first_spoilt_level)
            first_spoilt_level = level;

        table.rows.push_back(row);
        if (level + 1 < problem.study.levels)
          keep_solution();
        simulation.reset();
        for (std::size_t f = 0; f < fields.size(); ++f)
          aim_below(fields[f],
                    row.errors[f][0] / std::pow(expected_gain(), fields[f].exact ? 1 : 2));
      }

      bool
      compares_levels() const
      {
        return std::any_of(fields.begin(), fields.end(),
                           [](const Field &field) { return !field.exact; });
      }

      /** A difference of two levels carries the error in time of both. */
      double
      loosest_tightening(const Field &field) const
      {
        return field.exact ? tightening : previous_tightening;
      }

      /** Whether the error in time may be more than a @p share of the figure of the field @p f. */
      bool
      is_spoilt(const ConvergenceTable::Row &row, const std::size_t f, const double share) const
      {
        const Field &field = fields[f];
        return field.time_error &&
               field.time_error->estimate(loosest_tightening(field)) > share * row.errors[f][0];
      }

      void
      aim_below(const Field &field, const double error)
      {
        if (field.time_error)
          tightening = std::max(tightening, field.time_error->tightening_for(error));
      }

      /** Returns whether the @p row is worth solving again with the new tolerances. */
      bool
      tighten_for(const ConvergenceTable::Row &row)
      {
        bool is_worth = false;
        for (std::size_t f = 0; f < fields.size(); ++f)
          if (is_spoilt(row, f, 0.03) &&
              fields[f].time_error->can_improve_on(loosest_tightening(fields[f])))
            {
              aim_below(fields[f], row.errors[f][0]);
              is_worth = true;
            }
        return is_worth;
      }

      /**
       * Leaves the finished run in `simulation`. Without an exact solution the errors are the
       * distance from `previous`, and NaN unless asked to @p compare.
       */
      ConvergenceTable::Row
      solve(const unsigned int level, const bool compare = true)
      {
        if (!simulation || simulation->stepper.finished())
          simulation.emplace(tightened(posed[level], tightening), quiet);
        const std::uint64_t n_steps =
          level + 1 == problem.study.levels ? step_with_output() : step_without_output(level);

        const Space &space = simulation->space;
        const TimeSettings &time = simulation->problem.time;
        std::vector<ConvergenceTable::Figures> figures;
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            const Field &field = fields[f];
            const Norms::Errors errors =
              field.exact ? Norms(space).errors(solution_of(f), *field.exact, time.end_time) :
              compare && field.previous ? field.previous->distance(space, solution_of(f)) :
                                          Norms::Errors{NAN, NAN, NAN};
            figures.push_back({errors.l2, errors.h1(), errors.maximum});
          }
        return {static_cast<std::uint64_t>(mpi::sum(static_cast<double>(space.grid.n_cells()))),
                space.settings.degree, space.layout().n_global() * space.model.fields.size(),
                time.step.value_or(time.end_time / static_cast<double>(n_steps)), figures};
      }

      OwnedVector
      solution_of(const std::size_t field) const
      {
        return simulation->space.field_part(simulation->stepper.integrator.solution(), field);
      }

      std::uint64_t
      step_with_output()
      {
        simulation->run_in_prepared_directory();
        return simulation->steps_taken();
      }

      std::uint64_t
      step_without_output(const unsigned int level)
      {
        Stepper &stepper = simulation->stepper;
        std::uint64_t n_steps = 0;
        while (!stepper.finished())
          {
            n_steps += stepper.advance().complete ? 1 : 0;
            if (log.wants_progress())
              log.progress("level " + std::to_string(level) +
                           "  t = " + rounded_text(stepper.integrator.time(), 4));
          }
        return n_steps;
      }

      void
      keep_solution()
      {
        for (std::size_t f = 0; f < fields.size(); ++f)
          if (!fields[f].exact)
            fields[f].previous.emplace(simulation->space, solution_of(f));
        previous_tightening = tightening;
      }

      /** Solves level 0 again with other tolerances. */
      void
      measure_time_error()
      {
        const double relative = problem.time.relative_tolerance;
        const double factor = relative > 0. && relative < 1e-11 ? 0.1 : 10.;
        const Problem other = tightened(posed.front(), factor);
        // A space holds the model, and with it the tolerances of the fields.
        const Space space(other);
        OwnedVector difference = Stepper(other, space).solve();
        add(difference, -1., simulation->stepper.integrator.solution());
        const Norms norms(space);
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            TimeSettings settings = problem.time;
            settings.absolute_tolerance = simulation->space.model.fields[f].absolute_tolerance;
            const double error = norms.statistics(space.field_part(difference, f)).l2_norm;
            fields[f].time_error.emplace(settings, std::min(1., factor) * error,
                                         norms.statistics(solution_of(f)).l2_norm);
          }
      }

      /** By how much the next level should lower the error. */
      double
      expected_gain() const
      {
        return problem.study.refine == Refinement::degree ? 30. :
                                                            std::exp2(problem.element.degree + 1);
      }

      void
      write_files() const
      {
        mpi::on_root([&] {
          const std::filesystem::path &directory = problem.output.directory;
          replace_file(directory / "parameters.prm", problem.used_parameters);
          replace_file(directory / "convergence.csv", table.csv());
          replace_file(directory / "convergence.tex", table.latex());
          replace_file(directory / "convergence.svg", table.svg());
        });
      }

      void
      warn_of_spoilt_orders() const
      {
        if (first_spoilt_level)
          return log.warn(
            problem.origin("Time/Relative tolerance") + ": from level " +
            std::to_string(*first_spoilt_level) +
            " on, the error in time may hide that in space, and the study tightens "
            "the tolerances no further; use " +
            (highest_order(problem.time) < max_order ? "bdf with Order = auto, or " : "") +
            "a coarser first level");
        for (std::size_t f = 0; f < fields.size(); ++f)
          warn_of_fallen_order(f);
      }

      void
      warn_of_fallen_order(const std::size_t f) const
      {
        double best = 0.;
        for (std::size_t level = 0; level + 1 < table.rows.size(); ++level)
          best = std::fmax(best, table.orders(level, f)[0]);
        const double last = table.orders(table.rows.size() - 1, f)[0];
        if (last < std::max(0.6 * best, 0.1))
          log.warn("the order in L2" +
                   (problem.fields.empty() ? "" : " of " + problem.fields[f].name) +
                   " has fallen to " + rounded_text(last, 2) + ": " + unrefined_error(fields[f]) +
                   "rounding or a lack of smoothness limits the accuracy");
      }

      /** Names the other error that may hide the one under study, if there is one. */
      std::string
      unrefined_error(const Field &field) const
      {
        if (problem.study.refine == Refinement::time)
          return field.exact ? "the error in space, " : "";
        return problem.time.step ? "the error in time, " : "";
      }

      const Problem &problem;
      Log &log;
      Log quiet;
      ConvergenceTable table;

      /** The problem of each level so far. */
      std::vector<Problem> posed;

      std::optional<Simulation> simulation;

      std::vector<Field> fields;

      /** How much tighter than the user's the tolerances are, and were for the level before. */
      double tightening = 1.;
      double previous_tightening = 1.;

      std::optional<unsigned int> first_spoilt_level;
    };
  } // namespace

  void
  check_last_level(const Problem &problem, const Grid &grid)
  {
    const Problem last = refined(problem, problem.study.levels - 1);
    const std::string origin = problem.origin("Convergence study/Levels");
    if (grid.simplices && last.element.degree > 2)
      throw InputError(origin, "the last level would have the degree " +
                                 std::to_string(last.element.degree) +
                                 ", but triangles and tetrahedra carry degree 1 or 2");
    if (const double tolerance = last.time.relative_tolerance;
        tolerance > 0. && tolerance < 0.99e-14)
      throw InputError(origin, "the last level would have the relative tolerance " +
                                 rounded_text(tolerance) +
                                 ", which is below 1e-14; use fewer levels, a looser tolerance "
                                 "or a fixed step");
  }

  void
  run_convergence_study(const Problem &problem, const std::string &title, Log &log)
  {
    Study(problem, title, log).run();
  }
} // namespace hereditas
