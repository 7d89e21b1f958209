#include <hereditas/base/format.h>
#include <hereditas/space/fe_bezier.h>

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/fe/fe_tools.h>

namespace hereditas
{
  namespace
  {
    using dealii::Tensor;

    /** For each function of a cell or face in deal.II's order, its index in each direction. */
    template <int dim>
    std::vector<std::array<unsigned int, dim>>
    factor_indices(const unsigned int degree)
    {
      std::vector<std::array<unsigned int, dim>> result;
      if constexpr (dim == 0)
        result.emplace_back();
      else
        for (unsigned int index :
             dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(degree))
          for (unsigned int &factor : result.emplace_back())
            {
              factor = index % (degree + 1);
              index /= degree + 1;
            }
      return result;
    }

    /** Products of one Bezier basis in each direction. */
    template <int dim>
    class BezierSpace : public dealii::ScalarPolynomialsBase<dim>
    {
    public:
      using Point = dealii::Point<dim>;

      explicit BezierSpace(const std::vector<BezierBasis> &bases)
        : dealii::ScalarPolynomialsBase<dim>(bases[0].size() - 1,
                                             dealii::Utilities::fixed_power<dim>(bases[0].size()))
        , bases(bases)
        , indices(factor_indices<dim>(bases[0].size() - 1))
      {
      }

      void
      evaluate(const Point &point,
               std::vector<double> &values,
               std::vector<Tensor<1, dim>> &gradients,
               std::vector<Tensor<2, dim>> &hessians,
               std::vector<Tensor<3, dim>> &third_derivatives,
               std::vector<Tensor<4, dim>> &fourth_derivatives) const override
      {
        fill<0>(point, values);
        fill<1>(point, gradients);
        fill<2>(point, hessians);
        fill<3>(point, third_derivatives);
        fill<4>(point, fourth_derivatives);
      }

      double
      compute_value(const unsigned int i, const Point &point) const override
      {
        return derivative<0>(i, factors(point, 0));
      }

      Tensor<1, dim>
      compute_1st_derivative(const unsigned int i, const Point &point) const override
      {
        return derivative<1>(i, factors(point, 1));
      }

      Tensor<2, dim>
      compute_2nd_derivative(const unsigned int i, const Point &point) const override
      {
        return derivative<2>(i, factors(point, 2));
      }

      Tensor<3, dim>
      compute_3rd_derivative(const unsigned int i, const Point &point) const override
      {
        return derivative<3>(i, factors(point, 3));
      }

      Tensor<4, dim>
      compute_4th_derivative(const unsigned int i, const Point &point) const override
      {
        return derivative<4>(i, factors(point, 4));
      }

      Tensor<1, dim>
      compute_grad(const unsigned int i, const Point &point) const override
      {
        return compute_1st_derivative(i, point);
      }

      Tensor<2, dim>
      compute_grad_grad(const unsigned int i, const Point &point) const override
      {
        return compute_2nd_derivative(i, point);
      }

      std::unique_ptr<dealii::ScalarPolynomialsBase<dim>>
      clone() const override
      {
        return std::make_unique<BezierSpace>(*this);
      }

      std::string
      name() const override
      {
        return "BezierSpace";
      }

    private:
      /** Indexed by direction, order of the derivative and function. */
      using Factors = std::array<std::array<std::array<double, Basis::max_size>, 5>, dim>;

      Factors
      factors(const Point &point, const unsigned int highest_order) const
      {
        Factors result{};
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int order = 0; order <= highest_order; ++order)
            bases[d].evaluate(point[d], order, result[d][order].data());
        return result;
      }

      /** All further derivatives of order @p rank, after @p orders of them in each direction. */
      template <int rank>
      std::conditional_t<rank == 0, double, Tensor<rank, dim>>
      derivative(const unsigned int i,
                 const Factors &table,
                 std::array<unsigned int, dim> orders = {}) const
      {
        if constexpr (rank == 0)
          {
            double product = 1;
            for (unsigned int d = 0; d < dim; ++d)
              product *= table[d][orders[d]][indices[i][d]];
            return product;
          }
        else
          {
            Tensor<rank, dim> result;
            for (unsigned int d = 0; d < dim; ++d)
              {
                ++orders[d];
                result[d] = derivative<rank - 1>(i, table, orders);
                --orders[d];
              }
            return result;
          }
      }

      /** deal.II passes an empty vector for what it does not need. */
      template <int rank, typename Value>
      void
      fill(const Point &point, std::vector<Value> &result) const
      {
        if (result.empty())
          return;
        const Factors table = factors(point, rank);
        for (unsigned int i = 0; i < result.size(); ++i)
          result[i] = derivative<rank>(i, table);
      }

      std::vector<BezierBasis> bases;
      std::vector<std::array<unsigned int, dim>> indices;
    };

    template <int dim>
    BezierSpace<dim>
    make_space(const BezierKind kind,
               const unsigned int degree,
               const std::array<double, dim> &shape_parameters)
    {
      std::vector<BezierBasis> bases;
      bases.reserve(dim);
      for (const double parameter : shape_parameters)
        bases.emplace_back(kind, degree, parameter);
      return BezierSpace<dim>(bases);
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
    // The braces have the space check the degree before anything else uses it.
    : dealii::FE_Q_Base<dim>{make_space<dim>(kind, degree, shape_parameters),
                             dealii::FiniteElementData<dim>(FE_Bezier::get_dpo_vector(degree),
                                                            1,
                                                            degree,
                                                            dealii::FiniteElementData<dim>::H1),
                             std::vector<bool>(1, false)}
    , kind(kind)
    , shape_parameters(shape_parameters)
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
    return name + ")";
  }

  template <int dim>
  std::unique_ptr<dealii::FiniteElement<dim>>
  FE_Bezier<dim>::clone() const
  {
    return std::make_unique<FE_Bezier>(kind, this->degree, shape_parameters);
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

    const unsigned int n = this->degree;
    const auto indices = factor_indices<dim - 1>(n);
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
