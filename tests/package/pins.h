#pragma once

#include <type_traits>

/** Compiles only if a function has an overload of this type, and links only if that is defined. */
template <typename Signature>
void
pin(Signature *function)
{
  [[maybe_unused]] Signature *volatile kept = function;
}

/** The same for a data member or a member function, which may have moved to a base class. */
template <typename Class, typename Type>
void
pin(Type Class::*member)
{
  [[maybe_unused]] Type Class::*volatile kept = member;
}
