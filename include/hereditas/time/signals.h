#pragma once

#include <hereditas/space/space.h>
#include <hereditas/time/lag.h>

namespace hereditas
{
  /** A formula of the problem that depends on t. */
  struct Signal
  {
    Expression formula;

    /** A formula in position, time and the solution that has the same pulses. Mostly the same. */
    Expression shape;

    /** The smoothness that a jump in it gives the solution. */
    double smoothness;

    /** When it is used, and on which part of the boundary; null for the domain. */
    Interval times;
    const Space::Boundary *boundary;
  };

  /** A way in which the solution at one time acts on a later one. */
  struct Echo
  {
    Lag lag;

    /** The smoothness gained on the way. If it is infinite, only bursts come back. */
    double gain;

    /** Whether it reads times before 0. */
    bool reaches_history;
  };

  /** All that makes one time differ from another, for finding breakpoints and bursts. */
  struct TimeData
  {
    double end_time;
    std::vector<Signal> signals;
    std::vector<Echo> echoes;

    /** That of the solution at t = 0. */
    double initial_smoothness;
  };

  /** It refers to the boundaries of the @p space. */
  TimeData
  time_data(const Space &space, double end_time, bool starts_with_jump);
} // namespace hereditas
