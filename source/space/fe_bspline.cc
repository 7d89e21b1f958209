#include <hereditas/base/format.h>
#include <hereditas/basis/spline.h>
#include <hereditas/space/fe_bspline.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "tensor_polynomials.h"

namespace hereditas
{
  namespace
  {
    using DofIndex = dealii::types::global_dof_index;

    template <int dim>
    dealii::FiniteElementData<dim>
    spline_element_data(const unsigned int degree)
    {
      // This throws for a degree out of range.
      const SplineBasis checked(degree, 1, 0);
      std::vector<unsigned int> dofs_per_object{1};
      while (dofs_per_object.size() <= dim)
        dofs_per_object.push_back(dofs_per_object.back() * (degree - 1));
      return {dofs_per_object, 1, checked.size() - 1, dealii::FiniteElementData<dim>::H1};
    }

    template <int dim>
    dealii::BoundingBox<dim>
    box_around(const dealii::Triangulation<dim> &triangulation)
    {
      if (triangulation.n_cells() == 0)
        throw std::logic_error("FE_BSpline needs a triangulation that has cells");
      return dealii::BoundingBox<dim>(triangulation.get_vertices());
    }

    template <int dim>
    std::array<unsigned int, dim>
    cells_in_each_direction(const dealii::Triangulation<dim> &triangulation)
    {
      const dealii::BoundingBox<dim> box = box_around(triangulation);
      std::array<unsigned int, dim> counts{};
      for (unsigned int d = 0; d < dim; ++d)
        counts[d] = std::lround(box.side_length(d) /
                                triangulation.begin_active()->bounding_box().side_length(d));
      return counts;
    }

    /**
     * Which of a cell's splines the unknown at a @p node from 0 to @p degree stands for. Two cells
     * must agree on their common vertex, so that gets the spline that is centred there, and the
     * ends of the interval get the only splines that do not vanish there. The others fill the
     * inside.
     */
    unsigned int
    spline_at_node(const unsigned int node,
                   const unsigned int degree,
                   const unsigned int cell,
                   const unsigned int n_cells)
    {
      const unsigned int left = cell == 0 ? 0 : (degree - 1) / 2;
      const unsigned int right = cell + 1 == n_cells ? degree : (degree + 1) / 2;
      if (node == 0 || node == degree)
        return node == 0 ? left : right;
      unsigned int spline = node - 1;
      spline += spline >= left ? 1 : 0;
      return spline + (spline >= right ? 1 : 0);
    }

    template <int dim>
    typename TensorPolynomials<dim>::Bases
    spline_bases(const unsigned int degree,
                 const std::array<unsigned int, dim> &n_cells,
                 const std::array<unsigned int, dim> &cell)
    {
      typename TensorPolynomials<dim>::Bases bases;
      for (unsigned int d = 0; d < dim; ++d)
        bases[d] = std::make_shared<SplineBasis>(degree, n_cells[d], cell[d]);
      return bases;
    }

    /** Turns derivatives on the unit cell into those on a cell with the given @p widths. */
    template <int rank, int dim>
    dealii::Tensor<rank, dim>
    on_real_cell(dealii::Tensor<rank, dim> derivative, const dealii::Tensor<1, dim> &widths)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          if constexpr (rank > 1)
            derivative[d] = on_real_cell(derivative[d], widths);
          derivative[d] /= widths[d];
        }
      return derivative;
    }
  } // namespace

  template <int dim>
  FE_BSpline<dim>::FE_BSpline(const unsigned int degree,
                              const CellIndex &n_cells,
                              const dealii::Point<dim> &lower_corner,
                              const dealii::Point<dim> &upper_corner)
    : dealii::FiniteElement<dim>(spline_element_data<dim>(degree),
                                 std::vector<bool>(1, false),
                                 {dealii::ComponentMask(1, true)})
    , n_cells(n_cells)
    , lower_corner(lower_corner)
    , upper_corner(upper_corner)
    , nodes(hierarchic_factor_indices<dim>(degree))
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (n_cells[d] == 0 || !(lower_corner[d] < upper_corner[d]))
        throw std::logic_error("FE_BSpline needs a box with cells in each direction");
    if (degree > 1)
      return;
    for (const unsigned int v : dealii::GeometryInfo<dim>::vertex_indices())
      this->unit_support_points.push_back(dealii::GeometryInfo<dim>::unit_cell_vertex(v));
    this->unit_face_support_points.assign(1, std::vector<dealii::Point<dim - 1>>(1U << (dim - 1)));
    if constexpr (dim > 1)
      for (const unsigned int v : dealii::GeometryInfo<dim - 1>::vertex_indices())
        this->unit_face_support_points[0][v] = dealii::GeometryInfo<dim - 1>::unit_cell_vertex(v);
  }

  template <int dim>
  FE_BSpline<dim>::FE_BSpline(const unsigned int degree,
                              const dealii::Triangulation<dim> &triangulation)
    : FE_BSpline(degree,
                 cells_in_each_direction(triangulation),
                 box_around(triangulation).get_boundary_points().first,
                 box_around(triangulation).get_boundary_points().second)
  {
    for (const auto &cell : triangulation.active_cell_iterators())
      locate(cell);
    if (std::accumulate(n_cells.begin(), n_cells.end(), 1U, std::multiplies<>()) !=
        triangulation.n_active_cells())
      throw std::logic_error("FE_BSpline needs cells that fill a box");
  }

  template <int dim>
  DofIndex
  FE_BSpline<dim>::n_splines() const
  {
    DofIndex count = 1;
    for (const unsigned int n : n_cells)
      count *= n + this->degree;
    return count;
  }

  template <int dim>
  typename FE_BSpline<dim>::CellIndex
  FE_BSpline<dim>::locate(const Cell &cell) const
  {
    CellIndex index{};
    bool fits = cell->reference_cell().is_hyper_cube();
    for (unsigned int d = 0; fits && d < dim; ++d)
      {
        const double width = (upper_corner[d] - lower_corner[d]) / n_cells[d];
        const double place = std::round((cell->vertex(0)[d] - lower_corner[d]) / width);
        // Far from the origin, round-off moves a vertex by a good deal of a narrow cell.
        const double slack = 1e-8 * width + 1e-14 * std::abs(cell->vertex(0)[d]);
        fits = place >= 0. && place < n_cells[d];
        for (const unsigned int v : cell->vertex_indices())
          fits = fits && std::abs(lower_corner[d] + (place + (v >> d) % 2) * width -
                                  cell->vertex(v)[d]) <= slack;
        index[d] = fits ? static_cast<unsigned int>(place) : 0;
      }
    if (!fits)
      throw std::logic_error(get_name() +
                             " has met a cell that is not one of its box's equal cells; make the "
                             "element for this mesh, after any refinement");
    return index;
  }

  template <int dim>
  std::vector<typename FE_BSpline<dim>::CellIndex>
  FE_BSpline<dim>::factors_on(const CellIndex &cell) const
  {
    std::vector<CellIndex> factors = nodes;
    for (CellIndex &factor : factors)
      for (unsigned int d = 0; d < dim; ++d)
        factor[d] = spline_at_node(factor[d], this->degree, cell[d], n_cells[d]);
    return factors;
  }

  template <int dim>
  std::vector<DofIndex>
  FE_BSpline<dim>::spline_numbers(const CellIndex &cell) const
  {
    std::vector<DofIndex> numbers;
    for (const CellIndex &factor : factors_on(cell))
      {
        DofIndex &number = numbers.emplace_back(0);
        for (unsigned int d = dim; d-- > 0;)
          number = number * (n_cells[d] + this->degree) + cell[d] + factor[d];
      }
    return numbers;
  }

  template <int dim>
  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>>
  FE_BSpline<dim>::splines_on(const CellIndex &cell) const
  {
    std::vector<unsigned int> row_by_row(this->n_dofs_per_cell());
    std::iota(row_by_row.begin(), row_by_row.end(), 0U);
    return std::make_unique<TensorPolynomials<dim>>(spline_bases<dim>(this->degree, n_cells, cell),
                                                    factor_indices<dim>(this->degree, row_by_row));
  }

  template <int dim>
  std::vector<DofIndex>
  FE_BSpline<dim>::free_unknowns(const dealii::DoFHandler<dim> &dof_handler) const
  {
    // A piece on a vertex comes first. It holds the bulk of its spline, and not just a tail.
    std::vector<DofIndex> unknowns(n_splines(), dealii::numbers::invalid_dof_index);
    std::vector<DofIndex> dofs(this->n_dofs_per_cell());
    std::vector<unsigned int> best_rank(n_splines(), dim + 1);
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        const std::vector<DofIndex> splines = spline_numbers(locate(cell));
        for (unsigned int i = 0; i < dofs.size(); ++i)
          {
            const unsigned int rank =
              std::count_if(nodes[i].begin(), nodes[i].end(),
                            [this](const unsigned int node) { return node % this->degree != 0; });
            if (rank < best_rank[splines[i]])
              {
                best_rank[splines[i]] = rank;
                unknowns[splines[i]] = dofs[i];
              }
          }
      }
    return unknowns;
  }

  template <int dim>
  void
  FE_BSpline<dim>::distribute_dofs(dealii::DoFHandler<dim> &dof_handler,
                                   dealii::AffineConstraints<double> &constraints) const
  {
    const dealii::Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_artificial())
        throw std::logic_error(get_name() + " needs every rank to know all cells");
    dof_handler.distribute_dofs(*this);

    // In parallel, each rank's unknowns have to keep their consecutive numbers.
    if (dynamic_cast<const dealii::parallel::TriangulationBase<dim> *>(&triangulation) == nullptr)
      {
        std::vector<DofIndex> numbers(dof_handler.n_dofs(), dealii::numbers::invalid_dof_index);
        DofIndex next = 0;
        for (const DofIndex unknown : free_unknowns(dof_handler))
          numbers[unknown] = next++;
        for (DofIndex &number : numbers)
          if (number == dealii::numbers::invalid_dof_index)
            number = next++;
        dof_handler.renumber_dofs(numbers);
      }

    const std::vector<DofIndex> unknowns = free_unknowns(dof_handler);
    std::vector<DofIndex> dofs(this->n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        const std::vector<DofIndex> splines = spline_numbers(locate(cell));
        for (unsigned int i = 0; i < dofs.size(); ++i)
          if (dofs[i] != unknowns[splines[i]] && constraints.can_store_line(dofs[i]) &&
              !constraints.is_constrained(dofs[i]))
            {
              constraints.add_line(dofs[i]);
              constraints.add_entry(dofs[i], unknowns[splines[i]], 1.);
            }
      }
  }

  template <int dim>
  void
  FE_BSpline<dim>::constrain_boundary_values(const dealii::DoFHandler<dim> &dof_handler,
                                             const BoundaryFunctions &functions,
                                             dealii::AffineConstraints<double> &constraints) const
  {
    // The system has a row for each spline that the given faces touch, in the order of meeting.
    std::map<DofIndex, DofIndex> row_of_spline;
    std::vector<std::tuple<DofIndex, DofIndex, double>> mass_entries;
    std::vector<double> moments;

    dealii::FEFaceValues<dim> face_values(*this, dealii::QGauss<dim - 1>(this->degree + 2),
                                          dealii::update_values | dealii::update_JxW_values |
                                            dealii::update_quadrature_points);
    std::vector<double> data(face_values.n_quadrature_points);
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && functions.count(cell->face(f)->boundary_id()) > 0)
          {
            face_values.reinit(cell, f);
            functions.at(cell->face(f)->boundary_id())
              ->value_list(face_values.get_quadrature_points(), data);
            const std::vector<DofIndex> splines = spline_numbers(locate(cell));
            std::vector<std::pair<unsigned int, DofIndex>> on_face;
            for (unsigned int i = 0; i < splines.size(); ++i)
              if (nodes[i][f / 2] == this->degree * (f % 2))
                on_face.emplace_back(
                  i, row_of_spline.try_emplace(splines[i], row_of_spline.size()).first->second);
            moments.resize(row_of_spline.size());

            const auto integrate = [&](const unsigned int i, const auto &factor) {
              double sum = 0.;
              for (const unsigned int q : face_values.quadrature_point_indices())
                sum += face_values.shape_value(i, q) * factor(q) * face_values.JxW(q);
              return sum;
            };
            for (const auto &[i, row] : on_face)
              {
                moments[row] += integrate(i, [&](const unsigned int q) { return data[q]; });
                for (const auto &other : on_face)
                  mass_entries.emplace_back(row, other.second,
                                            integrate(i, [&](const unsigned int q) {
                                              return face_values.shape_value(other.first, q);
                                            }));
              }
          }
    if (moments.empty())
      return;

    dealii::DynamicSparsityPattern couplings(moments.size());
    for (const auto &[row, column, value] : mass_entries)
      couplings.add(row, column);
    dealii::SparsityPattern pattern;
    pattern.copy_from(couplings);
    dealii::SparseMatrix<double> mass(pattern);
    for (const auto &[row, column, value] : mass_entries)
      mass.add(row, column, value);
    dealii::Vector<double> coefficients(moments.begin(), moments.end());
    dealii::SparseDirectUMFPACK().solve(mass, coefficients);

    const std::vector<DofIndex> unknowns = free_unknowns(dof_handler);
    for (const auto &[spline, row] : row_of_spline)
      if (const DofIndex unknown = unknowns[spline];
          constraints.can_store_line(unknown) && !constraints.is_constrained(unknown))
        {
          constraints.add_line(unknown);
          constraints.set_inhomogeneity(unknown, coefficients[row]);
        }
  }

  template <int dim>
  std::string
  FE_BSpline<dim>::get_name() const
  {
    // deal.II tells elements apart by name, so it holds every parameter exactly.
    std::string name = "FE_BSpline<" + std::to_string(dim) + ">(" + std::to_string(this->degree);
    for (unsigned int d = 0; d < dim; ++d)
      name += "," + exact_text(lower_corner[d]) + ":" + exact_text(upper_corner[d]) + "/" +
              std::to_string(n_cells[d]);
    return name + ")";
  }

  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  FE_BSpline<dim>::clone() const
  {
    return std::make_unique<FE_BSpline>(this->degree, n_cells, lower_corner, upper_corner);
  }

  template <int dim>
  dealii::UpdateFlags
  FE_BSpline<dim>::requires_update_flags(const dealii::UpdateFlags flags) const
  {
    return flags | dealii::update_quadrature_points;
  }

  template <int dim>
  void
  FE_BSpline<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<dealii::Vector<double>> &point_values,
    std::vector<double> &coefficients) const
  {
    if (this->degree > 1)
      throw std::logic_error(get_name() + " does not support interpolation; project instead");
    for (unsigned int i = 0; i < coefficients.size(); ++i)
      coefficients[i] = point_values[i][0];
  }

  template <int dim>
  std::unique_ptr<typename FE_BSpline<dim>::InternalData>
  FE_BSpline<dim>::get_data(const dealii::UpdateFlags flags,
                            const dealii::Mapping<dim> &,
                            const dealii::Quadrature<dim> &,
                            ShapeData &) const
  {
    auto data = std::make_unique<InternalData>();
    data->update_each = requires_update_flags(flags);
    return data;
  }

  template <int dim>
  void
  FE_BSpline<dim>::fill_fe_values(const Cell &cell,
                                  dealii::CellSimilarity::Similarity,
                                  const dealii::Quadrature<dim> &,
                                  const dealii::Mapping<dim> &,
                                  const MappingInternals &,
                                  const MappedData &mapped,
                                  const InternalData &data,
                                  ShapeData &shapes) const
  {
    fill(cell, mapped.quadrature_points, data.update_each, shapes);
  }

  template <int dim>
  void
  FE_BSpline<dim>::fill_fe_face_values(const Cell &cell,
                                       unsigned int,
                                       const dealii::hp::QCollection<dim - 1> &,
                                       const dealii::Mapping<dim> &,
                                       const MappingInternals &,
                                       const MappedData &mapped,
                                       const InternalData &data,
                                       ShapeData &shapes) const
  {
    fill(cell, mapped.quadrature_points, data.update_each, shapes);
  }

  template <int dim>
  void
  FE_BSpline<dim>::fill_fe_subface_values(const Cell &cell,
                                          unsigned int,
                                          unsigned int,
                                          const dealii::Quadrature<dim - 1> &,
                                          const dealii::Mapping<dim> &,
                                          const MappingInternals &,
                                          const MappedData &mapped,
                                          const InternalData &data,
                                          ShapeData &shapes) const
  {
    fill(cell, mapped.quadrature_points, data.update_each, shapes);
  }

  template <int dim>
  void
  FE_BSpline<dim>::fill(const Cell &cell,
                        const std::vector<dealii::Point<dim>> &points,
                        const dealii::UpdateFlags flags,
                        ShapeData &shapes) const
  {
    const CellIndex index = locate(cell);
    const TensorPolynomials<dim> splines(spline_bases<dim>(this->degree, n_cells, index),
                                         factors_on(index));
    const auto count_if_wanted = [&](const dealii::UpdateFlags flag) {
      return (flags & flag) != 0 ? this->n_dofs_per_cell() : 0;
    };
    std::vector<double> values(count_if_wanted(dealii::update_values));
    std::vector<dealii::Tensor<1, dim>> gradients(count_if_wanted(dealii::update_gradients));
    std::vector<dealii::Tensor<2, dim>> hessians(count_if_wanted(dealii::update_hessians));
    std::vector<dealii::Tensor<3, dim>> thirds(count_if_wanted(dealii::update_3rd_derivatives));
    std::vector<dealii::Tensor<4, dim>> fourths;

    const dealii::BoundingBox<dim> box = cell->bounding_box();
    const dealii::Tensor<1, dim> widths =
      box.get_boundary_points().second - box.get_boundary_points().first;
    for (unsigned int q = 0; q < points.size(); ++q)
      {
        splines.evaluate(box.real_to_unit(points[q]), values, gradients, hessians, thirds, fourths);
        for (unsigned int i = 0; i < values.size(); ++i)
          shapes.shape_values[i][q] = values[i];
        for (unsigned int i = 0; i < gradients.size(); ++i)
          shapes.shape_gradients[i][q] = on_real_cell(gradients[i], widths);
        for (unsigned int i = 0; i < hessians.size(); ++i)
          shapes.shape_hessians[i][q] = on_real_cell(hessians[i], widths);
        for (unsigned int i = 0; i < thirds.size(); ++i)
          shapes.shape_3rd_derivatives[i][q] = on_real_cell(thirds[i], widths);
      }
  }

  template class FE_BSpline<1>;
  template class FE_BSpline<2>;
  template class FE_BSpline<3>;
} // namespace hereditas
