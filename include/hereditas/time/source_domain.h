#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  /**
   * Keeps the solution where the source is defined: on its side of each pole, and with no negative
   * number under a root.
   *
   * The equations take a negative radicand as 0, since the discretisation undershoots. The maximum
   * principle tells an undershoot from a solution that is truly out of bounds: u cannot pass a
   * level unless the data lies beyond it, or the equation at that level pushes u over.
   */
  class SourceDomain
  {
  public:
    /** Throws FormulaError if the initial value makes a radicand negative. */
    SourceDomain(const Problem &problem, const Space &space);

    bool
    has_roots() const
    {
      return !roots.empty();
    }

    bool
    has_poles() const
    {
      return !poles.empty();
    }

    /**
     * Names a radicand that is truly negative in a trial step. The @p fields are u and then the
     * values of all delay and memory terms.
     */
    std::optional<std::string>
    negative_radicand(double time, const Fields &fields);

    /** The last trial has become final. */
    void
    accept();

    /** Names a pole that lies between the solution @p before a step and the @p fields after it. */
    std::optional<std::string>
    crossed_pole(double time, Fields fields, const Vector &before) const;

    void
    serialize(Archive &archive);

  private:
    /** A level, and the side of it (1 or -1) on which the exact solution has stayed so far. */
    struct Barrier
    {
      double level;
      double side;

      /** Up to the last accepted step, and in the trial. */
      bool held = true;
      bool holds = true;
    };

    struct Root
    {
      Expression radicand;

      /** Its largest value so far, and in the trial. */
      double peak = 0.;
      double top = 0.;
    };

    void
    add_barriers(const Problem &problem);

    /** The @p formula with the solution and its past held within the barriers. */
    Expression
    within_barriers(Expression formula) const;

    bool
    is_pushed_over(const Barrier &barrier, double time, const Fields &fields) const;

    /** The value of u at a pole where the @p divisor vanishes, sought from the given @p point. */
    std::optional<double>
    find_pole(const Expression &divisor, const Arguments &point) const;

    const Space &space;
    const Survey survey;
    std::vector<Survey> boundary_surveys;
    const Expression source;
    const double relative_tolerance;

    /** The time derivative of a solution that is flat in space. */
    Expression flat_rate;

    /** The delayed values, and the memory integrals that have the sign of u. */
    std::vector<Variable> delays, positive_memories;

    std::vector<Barrier> barriers;
    std::vector<Root> roots;
    std::vector<Expression> poles;
  };
} // namespace hereditas
