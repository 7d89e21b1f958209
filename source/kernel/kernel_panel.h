#pragma once

#include <hereditas/basis/gauss.h>
#include <hereditas/kernel/kernel.h>

#include "kernel_function.h"

namespace hereditas
{
  /** K(age) = value (|age - origin| / distance)^exponent, on one side of a singularity. */
  struct PowerLaw
  {
    double origin;
    double distance;
    double value;
    double exponent;

    /** The integral of K |age - origin|^power between the origin and @p age. */
    double
    integral_to(double age, unsigned int power = 0) const;

    /** The ages are so few that their whole integral is placed at its centre of mass. */
    Moments
    moments(double youngest, double oldest) const;
  };

  /** A range of ages, and what is known of the kernel on it. */
  struct Panel
  {
    double youngest = 0.;
    double oldest = 0.;
    Moments moments{};

    /** The integral of |K|. */
    double mass = 0.;

    /** The largest |K| that was sampled. */
    double peak = 0.;

    /** The distance of K from a polynomial of degree panel_points - 5. */
    double defect = 0.;

    /** Whether the defect is as small as round-off allows. */
    bool resolved = true;

    /** Stands for the formula, if the panel touches a singularity. */
    std::optional<PowerLaw> law;

    double
    width() const
    {
      return oldest - youngest;
    }
  };

  /** The number of Gauss points with which a panel is sampled. */
  constexpr unsigned int panel_points = 24;

  /** For @p n from 1 to panel_points. */
  const GaussRule<double> &
  stored_gauss_rule(unsigned int n);

  /** Adds the moments of a @p part of an interval, on which s runs from @p start over @p span. */
  void
  add_part(Moments &whole, Moments part, double start, double span, unsigned int degree);

  /** As add_part(), from the @p values of K at the points of a @p rule over @p length ages. */
  void
  add_samples(Moments &whole,
              const GaussRule<double> &rule,
              const double *values,
              double length,
              double start,
              double span);

  /** Samples the kernel. From age 0, `resolved` also rules out any feature on smaller scales. */
  Panel
  sample_panel(const KernelFunction &kernel, double youngest, double oldest);

  Panel
  singular_panel(const PowerLaw &law, double youngest, double oldest);

  /** The union of two neighbours. */
  Panel
  joined(const Panel &younger, const Panel &older);
} // namespace hereditas
