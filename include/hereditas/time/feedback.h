#pragma once

#include <hereditas/time/kernel_profile.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  /**
   * Bounds on how fast the equation can amplify a small disturbance, from the coefficients of its
   * linearisation. They err towards growth, which costs steps but no accuracy.
   */
  class Feedback
  {
  public:
    Feedback(const Problem &problem, const Space &space);

    /** The logarithm of the factor by which a solution near 0 may grow from @p time to the end. */
    double
    growth_from_zero(double time) const;

    /**
     * The shortest time on which a disturbance of the solution may grow, or swing up; infinity if
     * none can. The @p fields are u and then the values of all delay and memory terms.
     */
    double
    time_scale(double time, const Fields &fields) const;

  private:
    /** A delay, or a memory term with its @p kernel. */
    struct Loop
    {
      /** The derivative of the time derivative by the term's value. */
      Expression gain;

      /** The rate at which its diffusion and convection act on the finest waves of the mesh. */
      double transport;

      std::optional<KernelProfile> kernel;
      bool is_steady;
    };

    void
    add_loop(const Problem &problem,
             const Coefficients &coefficients,
             Variable variable,
             const MemoryTerm *memory);

    double
    rate_at_zero(const Space::Samples &samples, double time) const;

    const Space &space;
    const Survey survey;
    const double end_time;
    const double order;
    const Expression source;

    /** The derivative of the time derivative by u. */
    const Expression gain;

    /** The least rate at which diffusion empties the domain. */
    double leakage = 0.;

    std::vector<Loop> loops;
    Variable n_terms = 0;

    /** growth_from_zero() at the starts of equal parts of the run. */
    std::vector<double> growth;
  };
} // namespace hereditas
