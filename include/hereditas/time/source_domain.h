#pragma once

#include <hereditas/base/archive.h>
#include <hereditas/time/survey.h>

#include <set>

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
    SourceDomain(const Space &space, const TimeSettings &settings);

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

    /** Names a radicand that is truly negative in a trial step. The @p inputs have all atoms. */
    std::optional<std::string>
    negative_radicand(double time, const Inputs &inputs);

    /** The last trial has become final. */
    void
    accept();

    /** Names a pole that lies between the solution @p before a step and the @p inputs after it. */
    std::optional<std::string>
    crossed_pole(double time, const Inputs &inputs, const OwnedVector &before) const;

    void
    serialize(Archive &archive);

  private:
    /** A level, and the side of it (1 or -1) on which the exact solution has stayed so far. */
    struct Barrier
    {
      std::size_t field;
      double level;
      double side;

      /** Up to the last accepted step, and in the trial. */
      bool held = true;
      bool holds = true;
    };

    struct Root
    {
      Expression radicand;

      /** Null in the domain. */
      const Survey *boundary = nullptr;

      /** Its largest value so far, and in the trial. */
      double peak = 0.;
      double top = 0.;
    };

    /** A formula that may have a pole where the divisor vanishes. Both call the field u. */
    struct Pole
    {
      std::size_t field;
      Expression formula;
      Expression divisor;
    };

    void
    add_roots(const Expression &formula, const Survey *boundary);
    void
    add_poles(const Expression &formula);
    void
    add_barriers(std::size_t field, const std::set<double> &levels, double end_time);

    /** The @p formula with the solution and its past held within the barriers. */
    Expression
    within_barriers(Expression formula) const;

    bool
    is_pushed_over(const Barrier &barrier, double time, const Inputs &inputs) const;

    /** The value of u at a pole where its divisor vanishes, sought from the given @p point. */
    static std::optional<double>
    find_pole(const Pole &pole, const Arguments &point);

    const Space &space;
    const Survey survey;
    const double relative_tolerance;

    /** For each field. */
    std::vector<std::vector<Survey>> boundary_surveys;

    /** For each field, the time derivative where it is flat in space. */
    std::vector<Expression> flat_rates;

    /** Whether each reading has the sign of the field that it reads. */
    std::vector<bool> keeps_sign;

    std::vector<Barrier> barriers;
    std::vector<Root> roots;
    std::vector<Pole> poles;
  };
} // namespace hereditas
