#pragma once

#include "influences.h"

namespace hereditas::model
{
  /** The equation of one field, in the quantities of an AtomTable. */
  struct Row
  {
    /** The field of the table that it determines. */
    std::size_t field = 0;

    /** It is zero, and has the sign that makes its flux the opposite of the q of the boundary. */
    Scalar residual;

    /** How the residual reads the fields, but for the signs. */
    std::vector<Influence> reads;

    bool is_manufactured = false;
    bool has_space_derivatives = false;

    /** The '=' of the equation that it comes from. */
    Place place;

    /** What is known of its FieldModel so far. */
    FieldModel model;
  };
} // namespace hereditas::model
