#pragma once

#include <hereditas/basis/basis.h>

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/fe/fe_tools.h>

#include <numeric>

namespace hereditas
{
  /** Which function of each direction's basis a product takes. */
  template <int dim>
  using FactorIndices = std::vector<std::array<unsigned int, dim>>;

  /** The factors of the products with the given lexicographic @p numbers. */
  template <int dim>
  FactorIndices<dim>
  factor_indices(const unsigned int degree, const std::vector<unsigned int> &numbers)
  {
    FactorIndices<dim> result;
    for (unsigned int number : numbers)
      for (unsigned int &factor : result.emplace_back())
        {
          factor = number % (degree + 1);
          number /= degree + 1;
        }
    return result;
  }

  /** The factors of the functions of a cell or a face, in the order that dealii::FE_Q has. */
  template <int dim>
  FactorIndices<dim>
  hierarchic_factor_indices(const unsigned int degree)
  {
    if constexpr (dim == 0)
      return FactorIndices<0>(1);
    else
      return factor_indices<dim>(
        degree, dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(degree));
  }

  /** Products of one Basis in each direction, in the form that deal.II's elements take. */
  template <int dim>
  class TensorPolynomials : public dealii::ScalarPolynomialsBase<dim>
  {
  public:
    using Point = dealii::Point<dim>;

    using Bases = std::array<std::shared_ptr<const Basis>, dim>;

    TensorPolynomials(Bases bases, FactorIndices<dim> indices)
      : dealii::ScalarPolynomialsBase<dim>(bases[0]->size() - 1, indices.size())
      , bases(std::move(bases))
      , indices(std::move(indices))
    {
    }

    void
    evaluate(const Point &point,
             std::vector<double> &values,
             std::vector<dealii::Tensor<1, dim>> &gradients,
             std::vector<dealii::Tensor<2, dim>> &hessians,
             std::vector<dealii::Tensor<3, dim>> &third_derivatives,
             std::vector<dealii::Tensor<4, dim>> &fourth_derivatives) const override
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

    dealii::Tensor<1, dim>
    compute_1st_derivative(const unsigned int i, const Point &point) const override
    {
      return derivative<1>(i, factors(point, 1));
    }

    dealii::Tensor<2, dim>
    compute_2nd_derivative(const unsigned int i, const Point &point) const override
    {
      return derivative<2>(i, factors(point, 2));
    }

    dealii::Tensor<3, dim>
    compute_3rd_derivative(const unsigned int i, const Point &point) const override
    {
      return derivative<3>(i, factors(point, 3));
    }

    dealii::Tensor<4, dim>
    compute_4th_derivative(const unsigned int i, const Point &point) const override
    {
      return derivative<4>(i, factors(point, 4));
    }

    dealii::Tensor<1, dim>
    compute_grad(const unsigned int i, const Point &point) const override
    {
      return compute_1st_derivative(i, point);
    }

    dealii::Tensor<2, dim>
    compute_grad_grad(const unsigned int i, const Point &point) const override
    {
      return compute_2nd_derivative(i, point);
    }

    std::unique_ptr<dealii::ScalarPolynomialsBase<dim>>
    clone() const override
    {
      return std::make_unique<TensorPolynomials>(*this);
    }

    std::string
    name() const override
    {
      return "TensorPolynomials";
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
          bases[d]->evaluate(point[d], order, result[d][order].data());
      return result;
    }

    /** All further derivatives of order @p rank, after @p orders of them in each direction. */
    template <int rank>
    std::conditional_t<rank == 0, double, dealii::Tensor<rank, dim>>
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
          dealii::Tensor<rank, dim> result;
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

    Bases bases;
    FactorIndices<dim> indices;
  };

} // namespace hereditas
