#pragma once

#include <hereditas/algebra/scaled_solver.h>
#include <hereditas/reduction/reduced_solver.h>
#include <hereditas/time/growth_check.h>
#include <hereditas/time/initial_data.h>
#include <hereditas/time/nonlinearity.h>
#include <hereditas/time/source_bands.h>
#include <hereditas/time/source_domain.h>

namespace hereditas
{
  /**
   * Takes the time steps that it is told to take. A step appends a predicted level to the past,
   * takes the Readings, and corrects the level by one linear or Newton solve. A level holds all
   * fields.
   */
  class Integrator
  {
  public:
    /** Entry [f][j] belongs to field f. */
    using FieldTable = std::vector<std::vector<double>>;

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
    attempt(double end, unsigned int order, const std::vector<Accuracy> &accuracies);

    /** The same with one accuracy for all fields. */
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
     * than @p levels levels. With one level, a jump in the boundary values is carried out, and the
     * fields without a time derivative follow.
     */
    void
    cut(unsigned int levels);

    /** A cut() at the present time stays well before this @p time. */
    void
    expect_stop(const double time)
    {
      next_stop = time;
    }

    /** Fills the levels for BDF of the given @p order from the history, at intervals of @p step. */
    void
    start_from_history(double step, unsigned int order);

    /** Entry j, up to @p degree, is how far the newest level is from its prediction of degree j. */
    FieldTable
    prediction_errors(unsigned int degree) const;

    /** See PointPast::errors_from_time(). */
    std::vector<double>
    errors_under_integrals(unsigned int degree);

    /**
     * The sizes of differences between solutions, as root mean squares: of the coefficients, or of
     * the functions where the coefficients carry too much round-off, as those of high splines do.
     */
    FieldTable
    sizes(const std::vector<Combination> &differences) const;

    /** How far round-off has moved each field of the trial; 0 if that is surely @p negligible. */
    std::vector<double>
    round_off(double negligible);

    /** The atoms at the trial level, valid until the next call. The fields' values come first. */
    Inputs
    inputs();

    /** The derivative of minus the nonlinear terms by the present values, if there are any. */
    std::optional<SparseMatrix>
    present_jacobian();

    bool
    is_linear() const
    {
      return !nonlinearity;
    }

    /** The end of the accepted past. */
    double
    time() const
    {
      return present;
    }

    /** The newest level: the trial, if there is one. */
    const OwnedVector &
    solution() const;

    /** The stepping polynomial at a @p time that is still stored. Valid until the next attempt. */
    Combination
    solution_at(double time) const;

    /** The root mean square of one @p field of solution(). */
    double
    solution_norm(const std::size_t field = 0) const
    {
      return norms[field];
    }

    /** The growth of that norm in the last step, as a share of the norm; 0 unless it is soaring. */
    double
    soaring_share(std::size_t field) const;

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

    /** Whether an initial value differs from the history or the boundary values. */
    bool
    starts_with_jump() const
    {
      return initial_jump;
    }

    /** Whether a memory term is stepped through a running integral. */
    bool
    has_stiff_memory() const
    {
      return readings.has_stiff_memory();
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
    /** The equations of a step but for the nonlinear terms: their matrix, and what is given. */
    struct LinearPart
    {
      MatrixSum matrix;
      Combination loads;
    };

    /** What decides whether a field's own growth may outrun a step. */
    struct Growth
    {
      std::optional<std::size_t> leading;

      /** The reaction coefficient, and the highest rate at which it lets the field grow. */
      Expression reaction;
      double linear_rate;

      GrowthCheck check;
    };

    Integrator(const Problem &problem, const Space &space, InitialData data);

    const OwnedVector &
    newest() const
    {
      return levels.level(0).values;
    }

    /** All that the past and the terms keep. */
    std::vector<OwnedVector *>
    collect();

    /** The stored level's size in each field. */
    std::vector<double>
    norms_of(const OwnedVector &stored) const;

    /** @name The step, in integrator.cc */
    /** @{ */

    /** Appends the trial level, as predicted from @p n_levels levels, and reads the past. */
    Instant
    begin_step(double end, unsigned int order, unsigned int n_levels, Readings::Rates rates);

    /** Checks the trial level, and removes it if that or its solve is a @p failure. */
    std::optional<std::string>
    finish_step(const Instant &end, std::optional<std::string> failure);

    /** Lets the solver change the form in which the past is stored. */
    void
    review_storage(const Accuracy &accuracy);

    /** Adds the operators on the readings that are not rates. */
    void
    add_operators(double factor, double time, ProductSum &products) const;

    void
    compute_explicit_part(const Instant &start);
    LinearPart
    linear_part(const Instant &end);

    /** These correct the trial level, and return the reason if they fail. */
    std::optional<std::string>
    correct(const Instant &end,
            const LinearPart &equations,
            const std::vector<Accuracy> &accuracies);
    std::optional<std::string>
    correct_nonlinear(const Instant &end,
                      LinearPart equations,
                      const std::vector<Accuracy> &accuracies);
    std::optional<std::string>
    iterate(const Instant &end, const LinearPart &linear, const std::vector<Accuracy> &accuracies);

    /** Starts Newton's method, with the resolutions that the @p accuracies give. */
    void
    begin_iteration(const Instant &end, const std::vector<Accuracy> &accuracies);

    /** The Dirichlet values, with those that use the fields as the readings now stand. */
    OwnedVector
    all_fixed_values(double time);
    /** @} */

    /** @name Judging a trial, in integrator_checks.cc */
    /** @{ */

    /** Whether the trial's equations hold a growth of a @p field that is faster than the step. */
    bool
    outgrows_step(std::size_t field);

    /** Names a pole that the trial has crossed on its way from a stored level. */
    std::optional<std::string>
    crossed_pole(double time, const OwnedVector &before);

    /** Solves with the matrix of the last correction, in all fields that are not @p held. */
    std::optional<OwnedVector>
    solve_again(const OwnedVector &load, double relative, const std::vector<bool> &held);

    FieldTable
    stored_sizes(const std::vector<Combination> &differences) const;
    bool
    coefficients_are_noisy() const;
    /** @} */

    /** @name Jumps, in integrator_jumps.cc */
    /** @{ */
    std::optional<OwnedVector>
    boundary_jump();
    void
    carry_out(OwnedVector jump);

    /** For a model in which jumps_give_impulses(). It takes a moment of time. */
    void
    step_across(const std::optional<OwnedVector> &jump);
    /** @} */

    /** @name Starts and restarts, in integrator_restart.cc */
    /** @{ */

    /** Gives the fields without a time derivative and the point atoms their values just after now.
     */
    void
    settle();
    void
    settle_within(double step, Readings::Rates rates);

    /** Newton's method from far away. Leaves the trial level in place unless it fails. */
    std::optional<std::string>
    search_solution(const Instant &end);

    void
    settle_start(const InitialData &data);

    /** Throws InputError if the start breaks an equation that constrains it. */
    void
    check_constraints();
    /** @} */

    /** What the signature of a checkpoint cannot say about an automatic absolute tolerance. */
    void
    serialize_tolerance(Archive &archive);

    const TimeSettings settings;

    /** The weight of the end of a step against its start. */
    const double theta;

    /** The past decides how long it lives. */
    std::weak_ptr<Prehistory> prehistory;
    bool has_released_prehistory = false;

    Past levels;
    Readings readings;
    NonlinearTerms nonlinear_terms;
    std::optional<Nonlinearity> nonlinearity;
    std::optional<ScaledSolver> scaled_solver;
    SourceDomain domain;
    SourceBands bands;
    std::vector<Growth> growths;

    /** All atoms but second derivatives, and those that Dirichlet values use. */
    AtomValues all_atoms, boundary_atoms;

    /** For each field: the absolute tolerance, or if that is automatic, the one for its data. */
    std::vector<double> data_tolerances;

    double present = 0.;
    double next_stop = INFINITY;
    std::vector<double> norms, accepted_norms;
    unsigned int n_smooth = 1;
    bool initial_jump = false;
    std::vector<std::string> warnings;

    // Work space of a step.
    MatrixSum step_matrix;
    std::vector<bool> held;
    OwnedVector *trial = nullptr;
    OwnedVector explicit_part, correction;
    mutable std::vector<OwnedVector> whole_solution;
    mutable std::optional<SparseMatrix> scalar_mass;
  };
} // namespace hereditas
