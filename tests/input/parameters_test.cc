#include <hereditas/expression/formula_function.h>
#include <hereditas/input/parameters.h>

#include <deal.II/base/parameter_handler.h>

#include <sstream>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    class Parameters : public testing::Test
    {
    protected:
      Parameters()
      {
        declare_parameters(prm);
      }

      Problem
      read(const std::string &text, const Overrides &overrides = {})
      {
        return read_parameters(prm, folder.write("case.prm", text), overrides);
      }

      void
      declare_extra_entries()
      {
        prm.declare_entry("Verbose", "false", dealii::Patterns::Bool());
        prm.enter_subsection("Time");
        prm.add_parameter("Theta", theta, "", dealii::Patterns::Double(-1., 1.));
        prm.leave_subsection();
        prm.enter_subsection("Step 3");
        prm.declare_entry("Table", "");
        prm.leave_subsection();
      }

      Folder folder;
      dealii::ParameterHandler prm;
      double theta = 0.5;
    };

    TEST_F(Parameters, AreDeclaredWithDefaultPatternAndDocumentation)
    {
      EXPECT_EQ(prm.get_integer({"Element"}, "Degree"), 2);
      EXPECT_TRUE(prm.get_bool({"Time"}, "Track breakpoints"));
      std::ostringstream text;
      prm.print_parameters(text, dealii::ParameterHandler::PRM);
      EXPECT_TRUE(mentions(text.str(), {"subsection Time", "# The run goes from", "set End time"}));
      EXPECT_EQ(parse_problem(text.str()).signature, parse_problem("").signature);

      prm.enter_subsection("Time");
      EXPECT_THROW(prm.set("Scheme", "runge-kutta"), dealii::ExceptionBase);
    }

    TEST_F(Parameters, HoldWhatTheForgivingReaderFinds)
    {
      const Problem problem = read(sample, {"time/end TIME = 2.5", "Time/Scheme = L1"});
      EXPECT_EQ(prm.get_double({"Time"}, "End time"), 2.5);
      EXPECT_EQ(prm.get({"Time"}, "Scheme"), "l1");
      EXPECT_EQ(prm.get({"Equation", "Delay 1"}, "Lag"), "tau");
      EXPECT_EQ(prm.get({"Boundary 1"}, "Value"), "0");
      EXPECT_EQ(problem.signature,
                parse_problem(sample, {"Time/End time = 2.5", "Time/Scheme = l1"}).signature);
    }

    TEST_F(Parameters, KeepTheirValuesUnlessTheFileSetsThem)
    {
      prm.set("Dimension", "2");
      EXPECT_EQ(read("subsection Boundary 3\nset Value = 7\nend").dimension, 2U);
      const Problem problem = read("set Dimension = 3");
      EXPECT_EQ(problem.dimension, 3U);
      EXPECT_EQ(problem.boundary.at(1).value.constant_value(), 7.);
    }

    TEST_F(Parameters, OfTheCallerAreReadAndRecorded)
    {
      declare_extra_entries();
      const Problem problem =
        read("set verbose = TRUE\nsubsection step 3\nset table = \"A #1.csv\"\nend",
             {"Time/Theta = \u22120.25"});
      EXPECT_TRUE(prm.get_bool("Verbose"));
      EXPECT_EQ(theta, -0.25);
      EXPECT_EQ(prm.get({"Step 3"}, "Table"), "A #1.csv");
      EXPECT_TRUE(mentions(problem.origin("Step 3/Table"), {"case.prm:3: Step 3/Table"}));
      EXPECT_EQ(read(problem.used_parameters).used_parameters, problem.used_parameters);
    }

    TEST_F(Parameters, OfTheCallerGetTheSameMessages)
    {
      declare_extra_entries();
      const auto error = [this](const std::string &text) {
        return message_of([&] { read(text); });
      };
      EXPECT_TRUE(mentions(error("subsection Time\nset Theta = 2\nend"),
                           {"case.prm:2: Time/Theta: ", "<2>", "-1...1"}));
      EXPECT_TRUE(mentions(error("set Verbos = true"), {"case.prm:1: ", "'Verbose'?"}));
      EXPECT_TRUE(mentions(error("subsection Stepp 3\nend"), {"'Step 3'"}));
    }

    TEST_F(Parameters, AnOverrideMendsAChoice)
    {
      EXPECT_EQ(read("subsection Time\nset Scheme = rk4\nend", {"Time/Scheme = l1"}).time.scheme,
                Scheme::l1);
    }

    Expression
    formula(const std::string &text)
    {
      return problem_with({"Dimension = 2", "Equation/Source = " + text}).equation.source;
    }

    TEST(FormulaAsFunction, HasExactValuesAndGradientsAtItsTime)
    {
      FormulaFunction<2> function(formula("t*x^2*y"));
      function.set_time(3.);
      const std::vector<dealii::Point<2>> points{{1., 2.}, {-2., 0.5}, {0., 7.}};
      std::vector<double> values(points.size());
      std::vector<dealii::Tensor<1, 2>> gradients(points.size());
      function.value_list(points, values);
      function.gradient_list(points, gradients);
      for (std::size_t i = 0; i < points.size(); ++i)
        {
          const double x = points[i][0], y = points[i][1];
          EXPECT_EQ(values[i], 3. * x * x * y);
          EXPECT_EQ(gradients[i], (dealii::Tensor<1, 2>({6. * x * y, 3. * x * x})));
          EXPECT_EQ(function.value(points[i]), values[i]);
          EXPECT_EQ(function.gradient(points[i]), gradients[i]);
        }
    }

    TEST(FormulaAsFunction, FailsRatherThanGuess)
    {
      EXPECT_THROW(FormulaFunction<2>{formula("u")}, InputError);
      EXPECT_THROW(FormulaFunction<1>{formula("y")}, InputError);
      EXPECT_THROW(FormulaFunction<1>(formula("1/x")).value({}), FormulaError);

      const FormulaFunction<1> without_gradient(formula("besselj(x, 0)"));
      EXPECT_EQ(without_gradient.value({}), 1.);
      EXPECT_THROW(without_gradient.gradient({}), InputError);
    }
  } // namespace
} // namespace hereditas::reading
