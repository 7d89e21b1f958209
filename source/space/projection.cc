#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/space/projection.h>

#include <cmath>
#include <numeric>

namespace hereditas
{
  namespace
  {
    const Coefficients identity{0., {}, 1.};

    /** Point i of this rule is the node of the i-th function of a batch. */
    CellLoop::Rule
    nodal_rule(const Element &element)
    {
      return [&element](const std::optional<unsigned int> face) {
        ReferencePoints rule = element.quadrature(1, face);
        const std::vector<Point> nodes = element.nodes();
        rule.points.clear();
        for (const unsigned int i : element.functions(face))
          rule.points.push_back(nodes[i]);
        rule.weights.clear();
        return rule;
      };
    }

    bool
    is_dirichlet(const Space::Boundary &boundary)
    {
      return boundary.condition.type == BoundaryType::dirichlet;
    }

    OwnedVector
    solve_mass(LinearSolver &solver, const SparseMatrix &mass, const OwnedVector &load)
    {
      OwnedVector solution;
      if (!solver.solve(MatrixSum(mass), load, Accuracy{0., 1e-13}, solution))
        throw RunError(
          "the mass matrix cannot be inverted; use more quadrature points or a lower degree");
      return solution;
    }
  } // namespace

  TraceProjector::TraceProjector(const Space &space, const std::size_t index)
    : space(space)
    , field(space.fields[index])
    , owned(space.layout().owned_among(field.fixed))
  {
    if (space.element->nodes().empty())
      return;
    multiplicity.assign(space.layout().n_owned(), 0.);
    for (std::size_t b = 0; b < field.boundaries.size(); ++b)
      if (is_dirichlet(field.boundaries[b]))
        {
          nodes.emplace(b, CellLoop(*space.discretization, nodal_rule(*space.element),
                                    field.boundaries[b].faces));
          add(multiplicity, 1., sum_at_nodes(b, 1., 0., {}));
        }
  }

  OwnedVector
  TraceProjector::sum_at_nodes(const std::size_t boundary,
                               const Expression &formula,
                               const double time,
                               const Inputs &inputs) const
  {
    InputValues input_values(inputs, space.layout(), time);
    std::vector<double> sum(space.layout().n_local(), 0.), values;
    nodes.at(boundary).run(0, [&](CellBatch &batch) {
      batch.evaluate(formula, input_values.at(batch), values);
      for (std::size_t i = 0; i < values.size(); ++i)
        sum[batch.dofs(0)[i]] += values[i];
    });
    space.layout().compress(sum);
    return sum;
  }

  void
  TraceProjector::assemble_mass()
  {
    std::vector<int> face_dofs;
    for (const Space::Boundary &boundary : field.boundaries)
      if (is_dirichlet(boundary))
        CellLoop(*space.discretization, space.gauss_rule(0), boundary.faces)
          .run(0, [&](CellBatch &batch) {
            face_dofs.insert(face_dofs.end(), batch.dofs(0),
                             batch.dofs(0) + batch.n_cells * batch.shapes.n_functions);
          });
    mass.emplace(
      std::make_shared<Pattern>(space.grid.layout, face_dofs, space.element->functions(0).size()));
    for (const Space::Boundary &boundary : field.boundaries)
      if (is_dirichlet(boundary))
        boundary.assembler->add_matrix(identity, 0., {}, *mass);

    std::vector<int> all(space.layout().n_local()), others;
    std::iota(all.begin(), all.end(), 0);
    std::set_difference(all.begin(), all.end(), field.fixed.begin(), field.fixed.end(),
                        std::back_inserter(others));
    solver.emplace(mass->pattern, others,
                   space.grid.dimension == 1 ? SolverKind::banded : SolverKind::direct,
                   space.settings.degree);
  }

  OwnedVector
  TraceProjector::project(const std::size_t boundary,
                          const Expression &formula,
                          const double time,
                          const Inputs &inputs)
  {
    OwnedVector everywhere;
    if (!nodes.empty())
      everywhere = sum_at_nodes(boundary, formula, time, inputs);
    else
      {
        if (!mass)
          assemble_mass();
        field.boundaries[boundary].assembler->load(formula, time, inputs, everywhere);
        everywhere = solve_mass(*solver, *mass, everywhere);
      }
    OwnedVector result(owned.size());
    for (std::size_t i = 0; i < owned.size(); ++i)
      result[i] = everywhere[owned[i]] / (nodes.empty() ? 1. : multiplicity[owned[i]]);
    return result;
  }

  OwnedVector
  TraceProjector::project(const Expression &formula, const double time)
  {
    OwnedVector sum(owned.size(), 0.);
    for (std::size_t b = 0; b < field.boundaries.size(); ++b)
      if (is_dirichlet(field.boundaries[b]))
        add(sum, 1., project(b, formula, time));
    return sum;
  }

  Projector::Projector(const Space &space, const std::size_t field)
    : space(space)
    , field(field)
    , trace(space, field)
  {
    if (!space.element->nodes().empty())
      nodes.emplace(*space.discretization, nodal_rule(*space.element));
  }

  OwnedVector
  Projector::operator()(const Expression &formula, const double time)
  {
    // Every basis here sums to one.
    if (!formula.depends_on_position())
      return OwnedVector(space.layout().n_owned(), formula.at_time(time));
    if (nodes && formula.substitute(variables::t, time).is_smooth() &&
        !formula.depends_on(variables::material))
      if (std::optional<OwnedVector> values = interpolate(formula, time))
        return std::move(*values);
    return project(formula, time);
  }

  std::optional<OwnedVector>
  Projector::interpolate(const Expression &formula, const double time) const
  {
    std::vector<double> result(space.layout().n_local()), values;
    bool finite = true;
    nodes->run(0, [&](CellBatch &batch) {
      batch.sample(formula, Arguments().set(variables::t, time), values);
      for (std::size_t i = 0; i < values.size(); ++i)
        {
          result[batch.dofs(0)[i]] = values[i];
          finite = finite && std::isfinite(values[i]);
        }
    });
    // A formula such as sin(x)/x fails at a node and can still be integrated.
    if (mpi::min(finite ? 1. : 0.) == 0.)
      return std::nullopt;
    result.resize(space.layout().n_owned());
    return result;
  }

  OwnedVector
  Projector::project(const Expression &formula, const double time)
  {
    if (!assembler)
      {
        assembler = space.make_assembler(1, false);
        mass.emplace(space.scalar_pattern);
        assembler->add_matrix(identity, 0., {}, *mass);
        solver.emplace(space.make_solver(field));
      }
    OwnedVector load, lifted, result(space.layout().n_owned(), 0.);
    assembler->load(formula, time, {}, load);
    try
      {
        scatter(trace.project(formula, time), trace.indices(), result);
      }
    catch (const FormulaError &)
      {
        // Integrable but without boundary values, like x log(x): those stay zero.
      }
    MatrixSum(*mass).multiply(result, lifted);
    add(load, -1., lifted);
    add(result, 1., solve_mass(*solver, *mass, load));
    return result;
  }
} // namespace hereditas
