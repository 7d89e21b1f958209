// A libFuzzer target for formulas. doc/formulas.md says how to build and run it.

#include <hereditas/base/error.h>
#include <hereditas/expression/separation.h>
#include <hereditas/expression/switches.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "../expression/formulas.h"

namespace
{
  using namespace hereditas;

  /** Evaluation on an array and point by point must agree exactly. */
  void
  check_evaluation(const Expression &f)
  {
    const std::array<double, 5> x{-2., 0., 1e-300, 0.5, 1e300};
    std::array<double, 5> values{};
    f.evaluate(Arguments().set_array(variables::x, x.data()).set(variables::t, 1.), x.size(),
               values.data());
    for (std::size_t i = 0; i < x.size(); ++i)
      {
        const double single =
          formulas::value(f, Arguments().set(variables::x, x[i]).set(variables::t, 1.));
        if (single != values[i] && !(std::isnan(single) && std::isnan(values[i])))
          std::abort();
      }
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  try
    {
      const Expression f = formulas::formula(std::string(data, data + size));
      check_evaluation(f);
      check_evaluation(f.substitute(variables::t, f));
      check_evaluation(separate(f).remainder);
      find_switches(f, variables::age, 0., 2.);
      check_evaluation(f.derivative(variables::x).derivative(variables::x));
      if (formulas::formula(f.text()).text() != f.text())
        std::abort();
    }
  catch (const InputError &)
    {
      // Refusing the text is a correct answer.
    }
  return 0;
}
