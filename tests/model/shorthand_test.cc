#include <hereditas/input/read_problem.h>
#include <hereditas/model/model.h>

#include <gtest/gtest.h>

namespace hereditas
{
  namespace
  {
    TEST(Shorthand, GivesItsSourceTheVariablesOfItsReadings)
    {
      const Model model =
        make_model(parse_problem("", {"Equation/Memory 1/Kernel = 1", "Equation/Delay 2/Lag = 3",
                                      "Equation/Source = u_delay2"}));
      ASSERT_EQ(model.readings[1].kind, Reading::Kind::delay);
      EXPECT_TRUE(model.fields[0].nonlinear.value.depends_on(model.atom(1, 0).variable));
      EXPECT_FALSE(model.fields[0].nonlinear.value.depends_on(model.atom(2, 0).variable));
    }
  } // namespace
} // namespace hereditas
