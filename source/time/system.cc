#include <hereditas/expression/domain.h>
#include <hereditas/time/system.h>

namespace hereditas
{
  namespace
  {
    std::array<Expression *, 5>
    slots(Coefficients &coefficients)
    {
      return {&coefficients.diffusion, &coefficients.velocity[0], &coefficients.velocity[1],
              &coefficients.velocity[2], &coefficients.reaction};
    }
  } // namespace

  MatrixSum
  System::Operator::at(const double time) const
  {
    MatrixSum sum;
    for (const auto &[factor, matrix] : products)
      sum.add(factor.at_time(time), *matrix);
    if (unsplit == nullptr)
      return sum;
    if (time != unsplit_time)
      {
        unsplit->reset(true);
        for (const Form &form : unsplit_forms)
          form.assembler->add_matrix(form.coefficients, time, {}, *unsplit);
        unsplit_time = time;
      }
    sum.add(1., *unsplit);
    return sum;
  }

  void
  System::Data::add(const Separation &parts, const Discretize &discretize)
  {
    for (const Separation::Product &product : parts.products)
      if (!product.time.is_zero())
        products.emplace_back(product.time, discretize(product.rest, 0.));
    if (!parts.remainder.is_zero())
      unsplit.push_back({parts.remainder, discretize, -1., {}});
  }

  Combination
  System::Data::at(const double time)
  {
    Combination sum;
    for (const auto &[factor, values] : products)
      sum.add(factor.at_time(time), values);
    for (Unsplit &part : unsplit)
      {
        if (time != part.time)
          part.values = part.discretize(part.formula, time);
        part.time = time;
        sum.add(1., part.values);
      }
    return sum;
  }

  System::System(const Problem &problem, const Space &space)
    : space(space)
    , interior(space.make_assembler(1, true))
    , trace(space)
  {
    const Equation &equation = problem.equation;
    add_form(mass, *interior, {0., {}, 1.});
    add_form(instantaneous, *interior, equation.coefficients);
    for (const DelayTerm &delay : equation.delays)
      add_form(past.emplace_back(), *interior, delay.coefficients);
    for (const MemoryTerm &memory : equation.memories)
      add_form(past.emplace_back(), *interior, memory.coefficients);

    Expression given = equation.source;
    if (given.depends_on_solution())
      {
        const Separation parts = separate(given, space.radius());
        nonlinear_source = with_clipped_roots(parts.remainder);
        given = 0.;
        for (const Separation::Product &product : parts.products)
          given = given + product.time * product.rest;
      }
    add_load(*interior, given);

    for (std::size_t b = 0; b < space.boundaries.size(); ++b)
      if (const Space::Boundary &boundary = space.boundaries[b];
          boundary.condition.type == BoundaryType::dirichlet)
        boundary_values.add(separate(boundary.condition.value, space.radius()),
                            [this, b](const Expression &formula, const double time) {
                              return trace.project(b, formula, time);
                            });
      else
        {
          add_load(*boundary.assembler, boundary.condition.value);
          add_form(instantaneous, *boundary.assembler, {0., {}, boundary.condition.coefficient});
        }
  }

  void
  System::add_load(const Assembler &assembler, const Expression &formula)
  {
    const Separation parts = assembler.test_functions_depend_on_time() ?
                               Separation{{}, formula} :
                               separate(formula, space.radius());
    loads.add(parts, [&assembler](const Expression &part, const double time) {
      Vector result;
      assembler.load(part, time, {}, result);
      return result;
    });
  }

  void
  System::add_form(Operator &target, const Assembler &assembler, const Coefficients &coefficients)
  {
    // What is left in here when the products are taken out is assembled at each time.
    Coefficients rest = coefficients;
    bool all_split = true;
    for (std::size_t slot = 0; slot < slots(rest).size(); ++slot)
      {
        Expression &coefficient = *slots(rest)[slot];
        steady = steady && !coefficient.depends_on(variables::t);
        if (!coefficient.is_zero() && !assembler.test_functions_depend_on_time())
          {
            const Separation parts = separate(coefficient, space.radius());
            for (const Separation::Product &product : parts.products)
              {
                const SparseMatrix *&matrix = assembled[{&assembler, slot, product.rest.text()}];
                if (matrix == nullptr)
                  {
                    Coefficients single;
                    *slots(single)[slot] = product.rest;
                    assembler.add_matrix(single, 0., {}, storage.emplace_back(space.pattern));
                    storage.back().compress();
                    matrix = &storage.back();
                  }
                target.products.emplace_back(product.time, matrix);
              }
            coefficient = parts.remainder;
          }
        all_split = all_split && coefficient.is_zero();
      }
    if (all_split)
      return;
    if (target.unsplit == nullptr)
      target.unsplit = &storage.emplace_back(space.pattern);
    target.unsplit_forms.push_back({&assembler, rest});
  }

  Combination
  System::load(const double time)
  {
    return loads.at(time);
  }

  std::vector<const Vector *>
  System::constant_loads() const
  {
    std::vector<const Vector *> all;
    for (const auto &[factor, values] : loads.products)
      all.push_back(&values);
    return all;
  }

  Vector
  System::fixed_values(const double time)
  {
    Vector values(trace.indices().size());
    boundary_values.at(time).evaluate(values);
    return values;
  }

  std::vector<const SparseMatrix *>
  System::matrices() const
  {
    std::vector<const SparseMatrix *> all;
    for (const SparseMatrix &matrix : storage)
      all.push_back(&matrix);
    return all;
  }

  void
  System::serialize(Archive &archive)
  {
    for (SparseMatrix &matrix : storage)
      archive(matrix.revision);
  }
} // namespace hereditas
