#pragma once

#include <hereditas/algebra/subspace.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  /** A source that uses the solution, with its Jacobian and the record of how well that serves. */
  class Nonlinearity
  {
  public:
    /** An argument of the source: a sum of stored vectors, and the new solution's weight in it. */
    struct Argument
    {
      Variable variable;
      Combination value;
      double weight;
    };

    enum class Verdict
    {
      converged,
      continues,
      failed
    };

    Nonlinearity(Expression source, const Space &space, const Subspace &subspace);

    /**
     * Starts an iteration for the source at @p time, in a step of the given size. Changes of the
     * solution below the @p resolution do not matter.
     */
    void
    begin(double time, double step, std::vector<Argument> arguments, double resolution);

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

    /** The largest slope of the source in the Jacobian; 0 while there is none. */
    double
    growth() const
    {
      return steepest;
    }

    /** The load at the present iterate. Also renews the Jacobian there, if it has stopped serving.
     */
    const Vector &
    load();

    /** The derivative of minus the load; empty if the source does not depend on the new solution.
     */
    MatrixSum
    jacobian() const;

    /** Judges the iteration by the size of its latest @p correction and the error @p allowed. */
    Verdict
    judge(double correction, double allowed);

    /** The iteration has failed for another reason, and the next one needs a fresh Jacobian. */
    void
    abandon();

    /** The load for arguments that are all known. */
    const Vector &
    explicit_load(double time, const std::vector<Argument> &known);

    const SparseMatrix *
    matrix() const
    {
      return derivative ? &*derivative : nullptr;
    }

    void
    serialize(Archive &archive);

  private:
    /** The @p list as whole vectors. Without @p all, those without the new solution are kept. */
    void
    expand(const std::vector<Argument> &list, bool all);

    /** The derivative of the source by the new solution. */
    Expression
    slope() const;

    Expression source;
    const bool is_steep;

    /** The values of the solution at which a root of the source vanishes. */
    const std::vector<double> zeros;

    const Survey survey;
    const Subspace &subspace;
    std::unique_ptr<Assembler> assembler;
    std::shared_ptr<const Pattern> pattern;

    /** Not assembled until the iteration is slow without it: a mild source needs none. */
    std::optional<SparseMatrix> derivative;

    double steepest = 0.;

    Vector result;

    // Of the current step.
    double time = 0.;
    double resolution = 0.;
    std::optional<std::pair<Expression, double>> repulsion;
    std::vector<Argument> arguments;
    Fields fields;
    std::vector<Vector> buffers;
    bool implicit = false;
    unsigned int iteration = 0;
    double previous_correction = 0.;

    /** By how much an iteration is expected to shrink the error, and the step for which that holds.
     */
    double contraction = 1.;
    double step = 0.;
    bool outdated = false;
  };
} // namespace hereditas
