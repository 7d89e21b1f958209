#pragma once

#include <hereditas/model/field_view.h>
#include <hereditas/time/kernel_profile.h>
#include <hereditas/time/survey.h>

namespace hereditas
{
  /**
   * Bounds on how fast a field's equation can amplify a small disturbance, from the coefficients of
   * its linearisation. They err towards growth, which costs steps but no accuracy. Where other
   * fields, gradients or rates take part, nothing is known, and any disturbance may grow.
   */
  class Feedback
  {
  public:
    Feedback(const Space &space, std::size_t field, double end_time);

    /** The logarithm of the factor by which a solution near 0 may grow from @p time to the end. */
    double
    growth_from_zero(double time) const;

    /**
     * The shortest time on which a disturbance of the solution may grow, or swing up; infinity if
     * none can. The @p inputs have all atoms.
     */
    double
    time_scale(double time, const Inputs &inputs) const;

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
    add_loop(const FieldView::Term &term);

    double
    rate_at_zero(const Space::Samples &samples, double time) const;

    const Space &space;
    const Survey survey;
    const double end_time;
    const FieldView view;
    const Expression source;

    /** The derivative of the time derivative by u. */
    const Expression gain;

    /** The least rate at which diffusion empties the domain. */
    double leakage = 0.;

    std::vector<Loop> loops;

    /** growth_from_zero() at the starts of equal parts of the run; empty if nothing is known. */
    std::vector<double> growth;
  };
} // namespace hereditas
