#pragma once

#include <hereditas/algebra/reduced_solver.h>
#include <hereditas/time/growth_check.h>
#include <hereditas/time/nonlinearity.h>
#include <hereditas/time/source_domain.h>
#include <hereditas/time/system.h>
#include <hereditas/time/terms.h>

namespace hereditas
{
  /** The automatic absolute tolerance as a share of the problem's scale. */
  double
  automatic_share(const TimeSettings &settings);

  /**
   * Takes the time steps that it is told to take. A step appends a predicted level to the past,
   * asks each Term for its value, and corrects the level by one linear or Newton solve.
   */
  class Integrator
  {
  public:
    /** Throws InputError, or FormulaError for data that is not finite. */
    Integrator(const Problem &problem, const Space &space);

    Integrator(const Integrator &) = delete;
    Integrator &
    operator=(const Integrator &) = delete;

    /**
     * Solves for a trial level at @p end, to be followed by accept() or reject(). The @p order is
     * that of BDF, at most smooth_levels(); the other schemes only predict with it. Returns the
     * reason, and leaves no trial, if the equations cannot be solved, or if the step leaves the
     * domain of the source or is longer than the time in which the solution grows.
     */
    std::optional<std::string>
    attempt(double end, unsigned int order, const Accuracy &accuracy = {0., 1e-10});

    /**
     * As attempt(), for a step that has failed and cannot be shortened. Under a Caputo derivative
     * of small order the solution may leap within any step. This follows it from the last level to
     * the first stable solution of the equations, at the cost of many Jacobians.
     */
    std::optional<std::string>
    attempt_leap(double end, const Accuracy &accuracy);

    /** Throws RunError if the solution has overflowed. */
    void
    accept();

    void
    reject();

    /** An attempt that must succeed, and is accepted. */
    void
    step(double end, unsigned int order);

    /**
     * Declares the solution rough at the present time, so that formulas reach back over no more
     * than @p levels levels. With one level, a jump in the boundary values is carried out.
     */
    void
    cut(unsigned int levels);

    /** Fills the levels for BDF of the given @p order from the history, at intervals of @p step. */
    void
    start_from_history(double step, unsigned int order);

    /** Entry j, up to @p degree, is how far the newest level is from its prediction of degree j. */
    std::vector<double>
    prediction_errors(unsigned int degree) const;

    /**
     * The sizes of differences between solutions, as root mean squares: of the coefficients, or of
     * the functions where the coefficients carry too much round-off, as those of high splines do.
     */
    std::vector<double>
    sizes(const std::vector<Combination> &differences) const;

    /** How far round-off has moved the trial level; 0 if that is surely @p negligible. */
    double
    round_off(double negligible);

    /** The trial level and the values of all delay and memory terms, valid until the next call. */
    Fields
    fields() const;

    /** The absolute tolerance; if it is automatic, that for the initial and boundary data. */
    double
    initial_tolerance() const
    {
      return data_tolerance;
    }

    /** The end of the accepted past. */
    double
    time() const
    {
      return present;
    }

    /** The newest level: the trial, if there is one. */
    const Vector &
    solution() const;

    /** The stepping polynomial at a @p time that is still stored. Valid until the next attempt. */
    Combination
    solution_at(double time) const;

    /** The root mean square of solution(). */
    double
    solution_norm() const
    {
      return norm;
    }

    /** The growth of the norm in the last step, as a share of the norm; 0 unless it is soaring. */
    double
    soaring_share() const;

    /** Its vectors are stored in the solver's subspace. Only adaptive steps reduce that. */
    const Past &
    past() const
    {
      return levels;
    }

    /** The number of newest accepted levels between which the solution is smooth. */
    unsigned int
    smooth_levels() const
    {
      return n_smooth;
    }

    /** Whether the initial value differs from the history or the boundary values. */
    bool
    starts_with_jump() const
    {
      return initial_jump;
    }

    /** Whether a memory term is stepped through the running integral of u. */
    bool
    has_stiff_memory() const
    {
      return stiff_memory;
    }

    std::size_t
    stored_vectors() const;

    /** Lines for the log on how the terms are computed. */
    std::vector<std::string>
    methods() const;

    /** Adds a sentence to those that take_warnings() returns. */
    void
    warn(std::string sentence);

    /** What has made the results doubtful since the last call. The same on all ranks. */
    std::vector<std::string>
    take_warnings();

    void
    serialize(Archive &archive);

    const Space &space;
    System system;
    ReducedSolver solver;

  private:
    /** A term's value, with the part that does not change during the step computed. */
    struct Reading
    {
      Combination value;
      Vector known;
      double weight = 0.;
    };

    /** The equations of a step but for the nonlinear source: their matrix, and what is given. */
    struct LinearPart
    {
      MatrixSum matrix;
      Combination loads;
    };

    struct InitialData;
    Integrator(const Problem &problem, const Space &space, InitialData data);

    void
    make_terms(const Problem &problem);

    const Vector &
    newest() const
    {
      return levels.level(0).values;
    }

    /** All that the past and the terms keep. */
    std::vector<Vector *>
    collect();

    /** Appends the trial level, as predicted from @p n_levels levels. */
    Instant
    begin_step(double end, unsigned int order, unsigned int n_levels, const Accuracy &accuracy);

    /** Checks the trial level, and removes it if that or its solve is a @p failure. */
    std::optional<std::string>
    finish_step(const Instant &end, std::optional<std::string> failure);

    /** Whether the trial's equations hold a growth that is faster than the step. */
    bool
    outgrows_step();

    void
    read(Term &term, const Instant &instant, Reading &reading);
    void
    read_past(const Instant &instant);
    std::vector<Nonlinearity::Argument>
    source_arguments(double weight_of_newest) const;
    void
    add_operators(double factor, double time, ProductSum &products) const;
    void
    compute_explicit_part(const Instant &start);
    LinearPart
    linear_part(const Instant &end);

    /** These correct the trial level, and return the reason if they fail. */
    std::optional<std::string>
    correct(const Instant &end, const LinearPart &equations, const Accuracy &accuracy);
    std::optional<std::string>
    iterate(const Instant &end, const LinearPart &linear, const Accuracy &accuracy);
    std::optional<std::string>
    correct_nonlinear(const Instant &end, LinearPart equations, const Accuracy &accuracy);

    std::vector<double>
    stored_sizes(const std::vector<Combination> &differences) const;
    bool
    coefficients_are_noisy() const;

    std::optional<Vector>
    boundary_jump();

    /** What the signature of a checkpoint cannot say about an automatic absolute tolerance. */
    void
    serialize_tolerance(Archive &archive);

    const TimeSettings settings;

    /** The weight of the end of a step against its start. */
    const double theta;

    /** The past decides how long it lives. */
    std::weak_ptr<Prehistory> prehistory;

    Past levels;
    std::unique_ptr<Term> derivative;
    std::vector<std::unique_ptr<Term>> terms;
    std::optional<Nonlinearity> nonlinearity;
    SourceDomain domain;
    GrowthCheck growth_check;

    /** The reaction coefficient, and the highest rate at which it lets the solution grow. */
    const Expression reaction;
    const double reaction_growth;

    double data_tolerance = 0.;

    /** Makes the prehistory as release 1.0 did, whose checkpoints hold vectors of that one. */
    std::function<std::shared_ptr<Prehistory>()> make_released_prehistory;
    bool has_released_prehistory = false;

    double present = 0.;
    double norm = 0.;
    double accepted_norm = 0.;
    unsigned int n_smooth = 1;
    bool initial_jump = false;
    bool stiff_memory = false;
    std::vector<std::string> warnings;

    // Work space of a step.
    MatrixSum mass, step_matrix;
    Vector *trial = nullptr;
    Reading slope;
    std::vector<Reading> readings;
    Vector explicit_part, correction;
    mutable std::vector<Vector> whole_solution, whole_fields;
  };
} // namespace hereditas
