#include <hereditas/base/format.h>
#include <hereditas/basis/nodal.h>
#include <hereditas/space/fe_bezier.h>

#include "tensor_polynomials.h"

namespace hereditas
{
  namespace
  {
    template <int dim>
    TensorPolynomials<dim>
    bezier_polynomials(const BezierKind kind,
                       const unsigned int degree,
                       const std::array<double, dim> &shape_parameters,
                       const BezierForm form)
    {
      typename TensorPolynomials<dim>::Bases bases;
      for (unsigned int d = 0; d < dim; ++d)
        {
          bases[d] = std::make_shared<BezierBasis>(kind, degree, shape_parameters[d]);
          if (form == BezierForm::nodal)
            bases[d] = std::make_shared<NodalBasis>(bases[d]);
        }
      return {bases, hierarchic_factor_indices<dim>(degree)};
    }

    /** Entry (i, j) is coefficient i of the Bernstein polynomial j on the left half of [0, 1]. */
    dealii::FullMatrix<double>
    left_subdivision(const unsigned int degree)
    {
      dealii::FullMatrix<double> matrix(degree + 1);
      matrix(0, 0) = 1;
      for (unsigned int i = 1; i <= degree; ++i)
        BezierBasis(BezierKind::polynomial, i).evaluate(0.5, 0, &matrix(i, 0));
      return matrix;
    }

    [[noreturn]] void
    refuse(const std::string &element, const std::string &feature)
    {
      throw std::logic_error(element + " does not support " + feature);
    }
  } // namespace

  template <int dim>
  FE_Bezier<dim>::FE_Bezier(const BezierKind kind,
                            const unsigned int degree,
                            const std::array<double, dim> &shape_parameters)
    : FE_Bezier(kind, degree, shape_parameters, BezierForm::control_points)
  {
  }

  template <int dim>
  FE_Bezier<dim>::FE_Bezier(const BezierKind kind,
                            const unsigned int degree,
                            const std::array<double, dim> &shape_parameters,
                            const BezierForm form)
    // The braces have the space check the degree before anything else uses it.
    : dealii::FE_Q_Base<dim>{bezier_polynomials<dim>(kind, degree, shape_parameters, form),
                             dealii::FiniteElementData<dim>(FE_Bezier::get_dpo_vector(degree),
                                                            1,
                                                            degree,
                                                            dealii::FiniteElementData<dim>::H1),
                             std::vector<bool>(1, false)}
    , kind(kind)
    , shape_parameters(shape_parameters)
    , form(form)
  {
    // The bases are symmetric, so turning a face permutes its functions as it does for FE_Q.
    this->initialize_quad_dof_index_permutation();
  }

  template <int dim>
  std::string
  FE_Bezier<dim>::get_name() const
  {
    // deal.II tells elements apart by name, so it holds every parameter exactly.
    const std::vector<std::string> kind_names{"polynomial", "circular", "hyperbolic"};
    std::string name = "FE_Bezier<" + std::to_string(dim) + ">(" +
                       kind_names.at(static_cast<std::size_t>(kind)) + "," +
                       std::to_string(this->degree);
    if (kind != BezierKind::polynomial)
      for (const double parameter : shape_parameters)
        name += "," + exact_text(parameter);
    return name + (form == BezierForm::nodal ? ",nodal)" : ")");
  }

  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  FE_Bezier<dim>::clone() const
  {
    return std::make_unique<FE_Bezier>(kind, this->degree, shape_parameters, form);
  }

  template <int dim>
  dealii::FiniteElementDomination::Domination
  FE_Bezier<dim>::compare_for_domination(const dealii::FiniteElement<dim> &other,
                                         const unsigned int /*codim*/) const
  {
    require_same_element(other);
    return dealii::FiniteElementDomination::either_element_can_dominate;
  }

  template <int dim>
  void
  FE_Bezier<dim>::get_face_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                                dealii::FullMatrix<double> &matrix,
                                                const unsigned int face_no) const
  {
    require_same_element(source);
    matrix = dealii::IdentityMatrix(this->n_dofs_per_face(face_no));
  }

  template <int dim>
  void
  FE_Bezier<dim>::get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                                   const unsigned int subface,
                                                   dealii::FullMatrix<double> &matrix,
                                                   const unsigned int /*face_no*/) const
  {
    require_same_element(source);
    if (shape_parameters != std::array<double, dim>{})
      refuse(get_name(),
             "hanging nodes: half a cell cannot represent the functions of the whole. Use a "
             "conforming mesh or BezierKind::polynomial");
    if (form == BezierForm::nodal)
      refuse(get_name(), "hanging nodes; dealii::FE_Q is the same element and does");

    const unsigned int n = this->degree;
    const auto indices = hierarchic_factor_indices<dim - 1>(n);
    const auto left = left_subdivision(n);
    for (unsigned int i = 0; i < indices.size(); ++i)
      for (unsigned int j = 0; j < indices.size(); ++j)
        {
          matrix(i, j) = 1;
          for (int d = 0; d < dim - 1; ++d)
            {
              const bool right_half = (subface >> d) % 2 == 1;
              matrix(i, j) *= right_half ? left(n - indices[i][d], n - indices[j][d]) :
                                           left(indices[i][d], indices[j][d]);
            }
        }
  }

  template <int dim>
  void
  FE_Bezier<dim>::get_interpolation_matrix(const dealii::FiniteElement<dim> & /*source*/,
                                           dealii::FullMatrix<double> & /*matrix*/) const
  {
    refuse(get_name(), "interpolation; project instead");
  }

  template <int dim>
  const dealii::FullMatrix<double> &
  FE_Bezier<dim>::get_prolongation_matrix(const unsigned int /*child*/,
                                          const dealii::RefinementCase<dim> & /*refinement*/) const
  {
    refuse(get_name(), "prolongation to child cells");
  }

  template <int dim>
  const dealii::FullMatrix<double> &
  FE_Bezier<dim>::get_restriction_matrix(const unsigned int /*child*/,
                                         const dealii::RefinementCase<dim> & /*refinement*/) const
  {
    refuse(get_name(), "restriction from child cells");
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_Bezier<dim>::hp_line_dof_identities(const dealii::FiniteElement<dim> & /*other*/) const
  {
    refuse(get_name(), "several elements that share a line");
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_Bezier<dim>::hp_quad_dof_identities(const dealii::FiniteElement<dim> & /*other*/,
                                         const unsigned int /*face_no*/) const
  {
    refuse(get_name(), "several elements that share a face");
  }

  template <int dim>
  void
  FE_Bezier<dim>::require_same_element(const dealii::FiniteElement<dim> &other) const
  {
    if (&other != this && other.get_name() != get_name())
      refuse(get_name(), "a neighbour with " + other.get_name());
  }

  template class FE_Bezier<1>;
  template class FE_Bezier<2>;
  template class FE_Bezier<3>;
} // namespace hereditas
