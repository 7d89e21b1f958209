#pragma once

#include <hereditas/time/nonlinear_terms.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  /** Newton's method for the nonlinear terms: their Jacobian, and the record of how it serves. */
  class Nonlinearity
  {
  public:
    enum class Verdict
    {
      converged,
      continues,
      failed
    };

    /** With @p sets_boundary, the Dirichlet values use the atoms too. */
    Nonlinearity(NonlinearTerms &terms,
                 const Space &space,
                 const Readings &readings,
                 bool sets_boundary);

    /**
     * Starts an iteration for the terms at @p time, in a step of the given size. Changes of a field
     * below its entry of the @p resolutions do not matter.
     */
    void
    begin(double time, double step, std::vector<double> resolutions);

    /**
     * Makes the next Jacobian a fresh one, with which the equation's own rate at each point, the
     * @p linear_rate less the slope of the source, is positive and at least half the @p weight of
     * the time derivative. Then the iteration moves away from unstable solutions, as the flow does.
     */
    void
    repel_from_unstable(const Expression &linear_rate, double weight);

    /** The source may have jumped, so the next iteration must measure how well it converges. */
    void
    distrust();

    /** The largest slope of a field's source in the Jacobian, over its capacity; 0 at first. */
    double
    growth(const std::size_t field) const
    {
      return steepest[field];
    }

    /** The load at the present iterate. Also renews the Jacobian there, if it has stopped serving.
     */
    const OwnedVector &
    load();

    /** The derivative of minus the load; empty if that does not depend on the new solution. */
    MatrixSum
    jacobian() const;

    /**
     * Judges the iteration by its latest @p correction, as a multiple of the error allowed. That
     * has a @p new_measure if it cannot be compared with the one before.
     */
    Verdict
    judge(double correction, bool new_measure);

    /** The iteration has failed for another reason, and the next one needs a fresh Jacobian. */
    void
    abandon();

    /** A Jacobian from a trial that is rejected may belong to values far from the solution. */
    void
    reject();

    const SparseMatrix *
    matrix() const
    {
      return derivative ? &*derivative : nullptr;
    }

    void
    serialize(Archive &archive);

  private:
    Survey::Extremes
    own_slopes(std::size_t field) const;

    /** Whether the Jacobian damps far more than the source does now, and so hides the residual. */
    bool
    overstates_damping() const;

    void
    renew_jacobian();

    NonlinearTerms &terms;
    const Space &space;
    const Readings &readings;
    const bool sets_boundary;
    const Survey survey;
    std::vector<Expression> capacities;

    /** For a mild source it is not assembled until the iteration is slow without it. */
    std::optional<SparseMatrix> derivative;
    std::vector<double> steepest;

    /** The least slope of each field's source in it, over the capacity. */
    std::vector<double> most_damping;
    bool is_from_this_step = false;

    /** The step for which it was assembled. */
    double jacobian_step = 0.;

    OwnedVector result;

    // Of the current step.
    double time = 0.;
    NonlinearTerms::Variation variation;
    std::optional<std::pair<Expression, double>> repulsion;
    bool implicit = false;
    unsigned int iteration = 0;
    unsigned int n_compared = 0;
    double previous_correction = 0.;

    /** By how much an iteration is expected to shrink the error, and the step for which that holds.
     */
    double contraction = 1.;
    double step = 0.;
    bool outdated = false;
  };
} // namespace hereditas
