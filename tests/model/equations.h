#pragma once

#include <hereditas/base/error.h>
#include <hereditas/model/model.h>

#include <stdexcept>

namespace hereditas::equations
{
  inline Expression
  formula(const std::string &text)
  {
    return Expression::parse(
      text, {{{"x", variables::x}, {"y", variables::y}, {"t", variables::t}}, {}, {}},
      "case.prm:4: Data");
  }

  /** On the unit box until t = 2. The fields are called u, v and w. */
  inline Problem
  problem_of(const std::vector<std::string> &texts, const unsigned int dimension = 1)
  {
    Problem problem;
    problem.dimension = dimension;
    problem.time.end_time = 2.;
    for (const std::string &text : texts)
      {
        FieldSettings field;
        field.name = std::string(1, "uvw"[problem.fields.size()]);
        field.origin = "case.prm:2: Field " + field.name;
        field.equation = {text, "case.prm:3: Field " + field.name + "/Equation"};
        problem.fields.push_back(field);
      }
    return problem;
  }

  inline Model
  model_of(const std::vector<std::string> &texts, const unsigned int dimension = 1)
  {
    return make_model(problem_of(texts, dimension));
  }

  inline FieldBoundary
  condition(const BoundaryType type, const std::string &value, const std::string &coefficient = "0")
  {
    FieldBoundary result{
      {}, {value, "case.prm:7: Boundary/Value"}, {coefficient, "case.prm:8: Boundary/Coefficient"}};
    result.part.type = type;
    result.part.origin = "case.prm:6: Boundary";
    return result;
  }

  /** The message with which @p problem is refused, or "accepted". */
  inline std::string
  refusal(const Problem &problem)
  {
    try
      {
        make_model(problem);
        return "accepted";
      }
    catch (const InputError &error)
      {
        return error.what();
      }
  }

  inline double
  value(const Expression &expression, const double x, const double t, Arguments arguments = {})
  {
    double result = 0.;
    expression.evaluate(arguments.set(variables::x, x).set(variables::t, t), 1, &result);
    return result;
  }

  /** The form of the linear term of an @p equation for a @p kind of reading of a @p field. */
  inline Form
  form_of(const Model &model,
          const std::size_t equation,
          const Reading::Kind kind,
          const std::size_t field)
  {
    for (const LinearTerm &term : model.fields[equation].linear)
      if (term.field == field && model.readings[term.reading].kind == kind)
        return term.form;
    throw std::out_of_range("The equation has no such term.");
  }
} // namespace hereditas::equations
