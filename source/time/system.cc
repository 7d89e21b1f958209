#include <hereditas/expression/domain.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/system.h>

#include <utility>

namespace hereditas
{
  namespace
  {
    /** The slots of Coefficients come first. */
    constexpr std::size_t n_plain_slots = 5;

    bool
    has_plain_mass(const Model &model)
    {
      const FieldView view(model, 0);
      if (model.fields.size() > 1 || !view.leading || !view.is_complete ||
          !(view.capacity.constant_value() > 0.))
        return false;
      return std::all_of(model.fields[0].linear.begin(), model.fields[0].linear.end(),
                         [&](const LinearTerm &term) {
                           return term.reading != view.leading || acts_pointwise(term.form);
                         });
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
        for (const auto &[assembler, row, field, form] : unsplit_blocks)
          space->add_block(*assembler, form, time, {}, row, field, *unsplit);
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

  System::System(const Space &space)
    : space(space)
    , owned_fixed(space.unknowns().owned_among(space.fixed))
    , operators(space.model.readings.size())
    , leading(FieldView(space.model, 0).leading.value_or(0))
    , plain(has_plain_mass(space.model))
  {
    const Model &model = space.model;
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        interiors.push_back(space.make_assembler(1, true, f));
        traces.emplace_back(space, f);
      }
    // Checkpoints list the matrices in this order.
    for (const bool rates : {true, false})
      for (std::size_t f = 0; f < model.fields.size(); ++f)
        for (const LinearTerm &term : model.fields[f].linear)
          if (rates == (model.readings[term.reading].kind == Reading::Kind::rate))
            add_block(operators[term.reading], {interiors[f].get(), f, term.field, term.form});
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        add_right_hand_side(f);
        add_boundaries(f);
      }
    for (Operator &each : operators)
      for (const auto &[factor, matrix] : each.shared)
        matrix->finalize();
  }

  void
  System::add_right_hand_side(const std::size_t field)
  {
    Density given = space.model.fields[field].load;
    Density &rest = nonlinear.emplace_back(space.model.fields[field].nonlinear);
    const Separation parts = separate(rest.value, space.radius());
    for (const Separation::Product &product : parts.products)
      given.value = given.value + product.time * product.rest;
    rest.value = with_clipped_roots(parts.remainder);
    for (Expression &component : rest.flux)
      component = with_clipped_roots(component);
    add_load(*interiors[field], field, given);
  }

  void
  System::add_boundaries(const std::size_t field)
  {
    const std::vector<Space::Boundary> &boundaries = space.fields[field].boundaries;
    for (std::size_t b = 0; b < boundaries.size(); ++b)
      {
        const auto &[condition, faces, assembler] = boundaries[b];
        const bool is_given = !condition.value.depends_on_solution();
        if (condition.type != BoundaryType::dirichlet)
          {
            if (is_given)
              add_load(*assembler, field, {condition.value, {}});
            add_block(operators[0],
                      {assembler.get(), field, field, {{0., {}, condition.coefficient}, {}, {}}});
          }
        else if (is_given)
          boundary_values.add(separate(condition.value, space.radius()),
                              [this, field, b](const Expression &formula, const double time) {
                                return project({field, b, formula}, time, {});
                              });
        else
          feedback_parts.push_back({field, b, with_clipped_roots(condition.value)});
      }
  }

  void
  System::add_load(const Assembler &assembler, const std::size_t field, const Density &density)
  {
    // The component after the last direction is the value.
    const unsigned int dimension = space.grid.dimension;
    for (unsigned int d = dimension + 1; d-- > 0;)
      {
        const bool is_flux = d < dimension;
        const Expression &formula = is_flux ? density.flux[d] : density.value;
        const auto discretize = [this, &assembler, field, d, is_flux](const Expression &part,
                                                                      const double time) {
          Density single;
          (is_flux ? single.flux[d] : single.value) = part;
          const bool needs_divergence = is_flux && assembler.upwinding() != nullptr;
          OwnedVector result;
          assembler.load_density(single, needs_divergence ? part.derivative(variables::x + d) : 0.,
                                 time, {}, result);
          return space.in_all_fields(std::move(result), field);
        };
        loads.add(assembler.test_functions_depend_on_time() ? Separation{{}, formula} :
                                                              separate(formula, space.radius()),
                  discretize);
      }
  }

  void
  System::add_block(Operator &target, const Operator::Block &block)
  {
    // What is left in here when the products are taken out is assembled at each time.
    target.space = &space;
    Operator::Block rest = block;
    bool all_split = true;
    for (std::size_t slot = 0; slot < slots(rest.form).size(); ++slot)
      {
        Expression &coefficient = *slots(rest.form)[slot];
        steady = steady && !coefficient.depends_on(variables::t);
        if (!coefficient.is_zero() && !block.assembler->test_functions_depend_on_time())
          {
            const Separation parts = separate(coefficient, space.radius());
            for (const Separation::Product &product : parts.products)
              add_product(target, block, slot, product);
            coefficient = parts.remainder;
          }
        all_split = all_split && coefficient.is_zero();
      }
    if (all_split)
      return;
    if (target.unsplit == nullptr)
      target.unsplit = &storage.emplace_back(space.pattern);
    target.unsplit_blocks.push_back(rest);
  }

  void
  System::add_product(Operator &target,
                      Operator::Block block,
                      const std::size_t slot,
                      const Separation::Product &product)
  {
    const Form whole = std::exchange(block.form, {});
    Expression &coefficient = *slots(block.form)[slot];
    if (space.fields.size() == 1 && slot < n_plain_slots)
      {
        // The terms of one field often differ only in their factors, and then share a product.
        const SparseMatrix *&matrix = assembled[{block.assembler, slot, product.rest.text()}];
        if (matrix == nullptr)
          {
            coefficient = product.rest;
            block.assembler->add_form(block.form, 0., {}, storage.emplace_back(space.pattern));
            storage.back().finalize();
            matrix = &storage.back();
          }
        target.products.emplace_back(product.time, matrix);
        return;
      }

    // A matrix of all fields is large, so there is one for each factor in time.
    const bool is_constant = product.time.constant_value().has_value();
    const Expression factor = is_constant ? Expression(1.) : product.time;
    coefficient = is_constant ? product.time * product.rest : product.rest;
    SparseMatrix *&matrix = target.shared[factor.text()];
    if (matrix == nullptr)
      target.products.emplace_back(factor, matrix = &storage.emplace_back(space.pattern));

    // One entry of a tensor is not symmetric, but with its mirror image it is.
    bool stays_symmetric = matrix->symmetric && block.assembler->upwinding() == nullptr;
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = 0; j < 3; ++j)
        stays_symmetric = stays_symmetric && whole.drift[i].is_zero() &&
                          whole.tensor[i][j].text() == whole.tensor[j][i].text();
    space.add_block(*block.assembler, block.form, 0., {}, block.row, block.field, *matrix);
    matrix->symmetric = stays_symmetric && space.fields.size() == 1;
  }

  Combination
  System::load(const double time)
  {
    return loads.at(time);
  }

  std::vector<const OwnedVector *>
  System::constant_loads() const
  {
    std::vector<const OwnedVector *> all;
    for (const auto &[factor, values] : loads.products)
      all.push_back(&values);
    return all;
  }

  OwnedVector
  System::project(const DirichletPart &part, const double time, const Inputs &inputs)
  {
    TraceProjector &trace = traces[part.field];
    OwnedVector own = trace.project(part.boundary, part.value, time, inputs);
    if (space.fields.size() == 1)
      return own;
    OwnedVector all(owned_fixed.size(), 0.);
    for (std::size_t i = 0, next = 0; i < all.size(); ++i)
      if (owned_fixed[i] % space.fields.size() == part.field)
        all[i] = own[next++];
    return all;
  }

  OwnedVector
  System::fixed_values(const double time, const Inputs *const inputs)
  {
    OwnedVector values(owned_fixed.size());
    boundary_values.at(time).evaluate(values);
    for (std::size_t p = 0; inputs != nullptr && p < feedback_parts.size(); ++p)
      add(values, 1., project(feedback_parts[p], time, *inputs));
    return values;
  }

  std::vector<Expression>
  System::boundary_feedback() const
  {
    std::vector<Expression> formulas;
    formulas.reserve(feedback_parts.size());
    for (const DirichletPart &part : feedback_parts)
      formulas.push_back(part.value);
    return formulas;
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
