#pragma once

#include <hereditas/input/problem.h>

#include <cstdint>
#include <memory>

namespace hereditas
{
  /**
   * The general solver, one step at a time and without any files. All ranks call each function
   * together.
   *
   *     Trajectory trajectory(problem);
   *     while (!trajectory.finished())
   *       trajectory.advance();
   */
  class Trajectory
  {
  public:
    struct Errors
    {
      double l2;
      double h1_seminorm;
      double maximum;
    };

    /** L2 norms of a trial level, of its extrapolation from earlier ones, and of the difference,
     * over all fields. */
    struct TrialNorms
    {
      double solution;
      double extrapolation;
      double difference;
    };

    /** Throws InputError, or FormulaError for data that is not finite. */
    explicit Trajectory(const Problem &problem);
    ~Trajectory();

    double
    time() const;

    bool
    finished() const;

    /** Takes the next step that the problem's settings ask for. Throws RunError. */
    void
    advance();

    /** How many steps advance() has repeated. */
    std::uint64_t
    n_rejected() const;

    /**
     * For a step control of your own, in place of advance(): solves for a trial level at @p end, by
     * a formula of the given @p order. accept() or reject() must follow. Throws RunError.
     */
    void
    attempt(double end, unsigned int order);

    /** The extrapolation has the order of the attempt, and needs one more level than that. */
    TrialNorms
    trial_norms() const;

    void
    accept();

    void
    reject();

    /** Throws InputError for a point outside the mesh. */
    std::vector<double>
    values(const std::vector<Point> &points) const;

    Errors
    errors(const Expression &exact) const;

    /** The same for the L2 norm alone, which is cheaper. */
    double
    l2_error(const Expression &exact) const;

    /** The three functions above are about the first field. These take the number of a @p field. */
    std::vector<double>
    values(const std::vector<Point> &points, std::size_t field) const;

    Errors
    errors(const Expression &exact, std::size_t field) const;

    double
    l2_error(const Expression &exact, std::size_t field) const;

    /** The longest stable step, if the scheme is forward Euler. */
    std::optional<double>
    stable_step() const;

  private:
    struct State;
    std::unique_ptr<State> state;
  };
} // namespace hereditas
