#include <hereditas/expression/separation.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "build.h"
#include "range.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    struct Product
    {
      NodePtr time, rest;
    };

    /** A Separation in the making. */
    struct Sum
    {
      void
      add(const NodePtr &time, const NodePtr &rest)
      {
        const auto like =
          std::find_if(products.begin(), products.end(),
                       [&rest](const Product &product) { return product.rest == rest; });
        if (like == products.end())
          {
            if (!time->is(0.))
              products.push_back({time, rest});
            return;
          }
        like->time = like->time + time;
        if (like->time->is(0.))
          products.erase(like);
      }

      bool
      is_complete() const
      {
        return remainder->is(0.);
      }

      bool
      is_one_product() const
      {
        return products.size() == 1 && is_complete();
      }

      std::vector<Product> products;
      NodePtr remainder = number(0.);
    };

    /** Empty where a rule does not apply. */
    using Attempt = std::optional<Sum>;

    Sum
    one_product(const NodePtr &time, const NodePtr &rest)
    {
      Sum result;
      result.add(time, rest);
      return result;
    }

    bool
    is_spatial(const NodePtr &node)
    {
      return !node->depends_on(variables::t) && !node->depends_on_solution();
    }

    Sum
    negated(Sum sum)
    {
      for (Product &product : sum.products)
        product.time = -product.time;
      sum.remainder = -sum.remainder;
      return sum;
    }

    Sum
    added(Sum a, const Sum &b)
    {
      for (const auto &[time, rest] : b.products)
        a.add(time, rest);
      a.remainder = a.remainder + b.remainder;
      return a;
    }

    /** Puts factors in one order, so that x*y and y*x are recognised as the same. */
    NodePtr
    ordered(const Operation operation, const NodePtr &a, const NodePtr &b)
    {
      const bool swap = operation == Operation::multiply &&
                        std::tie(b->dependencies, b->hash) < std::tie(a->dependencies, a->hash);
      return swap ? b * a : make(operation, {a, b});
    }

    /** For a product or a quotient of @p a and @p b. */
    Attempt
    distributed(const Node &node, const Sum &a, const Sum &b)
    {
      const Operation operation = node.operation;
      const NodePtr &left = node.operands[0], &right = node.operands[1];

      // Multiplying out (x - t)*(x - t) would cancel where the factors are small.
      const bool both_sums = !a.is_one_product() && !b.is_one_product();
      if (both_sums && (left == right || !a.is_complete() || !b.is_complete()))
        return std::nullopt;
      if (operation == Operation::divide && !b.is_one_product())
        return std::nullopt;
      // The terms of a guard need not vanish where their sum does.
      if (operation == Operation::guarded_multiply && !a.is_one_product())
        return std::nullopt;
      if (a.products.size() * b.products.size() > max_products)
        return std::nullopt;

      Sum result;
      for (const Product &first : a.products)
        for (const Product &second : b.products)
          result.add(make(operation, {first.time, second.time}),
                     ordered(operation, first.rest, second.rest));
      if (!a.is_complete())
        result.remainder = make(operation, {a.remainder, right});
      else if (!b.is_complete())
        result.remainder = make(operation, {left, b.remainder});
      return result;
    }

    /** The two parts of a sum a(t) + b(x). */
    std::optional<Product>
    as_shift(const Sum &sum)
    {
      if (!sum.is_complete())
        return std::nullopt;
      Product parts{number(0.), number(0.)};
      for (const auto &[time, rest] : sum.products)
        if (rest->is(1.))
          parts.time = time;
        else if (time->is_constant())
          parts.rest = parts.rest + time * rest;
        else
          return std::nullopt;
      return parts.rest->is_constant() ? std::nullopt : std::optional(parts);
    }

    Attempt
    angle_sum(const Operation operation, const Sum &angle)
    {
      const std::optional<Product> parts = as_shift(angle);
      if (!parts)
        return std::nullopt;
      const NodePtr slope = operation == Operation::sin ? make(Operation::cos, {parts->time}) :
                                                          -make(Operation::sin, {parts->time});
      Sum result = one_product(make(operation, {parts->time}), make(Operation::cos, {parts->rest}));
      result.add(slope, make(Operation::sin, {parts->rest}));
      return result;
    }

    /** The rules, some of which need to know how large a factor can get. */
    class Splitter
    {
    public:
      explicit Splitter(const double extent)
        : ranges({-extent, extent}, {0., infinity})
      {
      }

      Sum
      split(const NodePtr &node, const std::vector<Sum> &operands)
      {
        if (node->depends_only_on(variables::t))
          return one_product(node, number(1.));

        // From a formula in space alone only the numeric factor is taken.
        const bool spatial = is_spatial(node);
        const Attempt result =
          spatial ? by_product_rules(*node, operands) : by_all_rules(*node, operands);
        if (result && !result->products.empty() && result->products.size() <= max_products)
          return *result;
        return spatial ? one_product(number(1.), node) : Sum{{}, node};
      }

    private:
      static Attempt
      by_product_rules(const Node &node, const std::vector<Sum> &operands)
      {
        switch (node.operation)
          {
            case Operation::negate:
              return negated(operands[0]);
            case Operation::multiply:
            case Operation::guarded_multiply:
            case Operation::divide:
              return distributed(node, operands[0], operands[1]);
            default:
              return std::nullopt;
          }
      }

      Attempt
      by_all_rules(const Node &node, const std::vector<Sum> &operands)
      {
        switch (node.operation)
          {
            case Operation::add:
              return added(operands[0], operands[1]);
            case Operation::subtract:
              return added(operands[0], negated(operands[1]));
            case Operation::power:
            case Operation::sqrt:
            case Operation::abs:
              return factorwise(node, operands[0]);
            case Operation::exp:
              return exponential(operands[0]);
            case Operation::sin:
            case Operation::cos:
              return angle_sum(node.operation, operands[0]);
            case Operation::select:
              return branches(node.operands[0], operands[1], operands[2]);
            default:
              return by_product_rules(node, operands);
          }
      }

      /** For the functions with f(a b) = f(a) f(b). */
      Attempt
      factorwise(const Node &node, const Sum &base)
      {
        // A high power of one factor may overflow where that of the product does not.
        constexpr double largest_exponent = 8.;

        const Node &exponent = *node.operands.back();
        const bool is_power = node.operation == Operation::power;
        if (!base.is_one_product() ||
            (is_power && !(exponent.is_constant() && std::abs(exponent.value) <= largest_exponent)))
          return std::nullopt;

        // A root must not meet two negative factors. Histories make t negative, too.
        const auto &[time, rest] = base.products[0];
        const bool is_root =
          node.operation == Operation::sqrt || (is_power && !exponent.is_integer());
        if (is_root && !(signs.of(time).lower >= 0. || signs.of(rest).lower >= 0.))
          return std::nullopt;

        const auto applied_to = [&node](const NodePtr &factor) {
          std::vector<NodePtr> operands = node.operands;
          operands[0] = factor;
          return make(node.operation, operands);
        };
        return one_product(applied_to(time), applied_to(rest));
      }

      Attempt
      exponential(const Sum &exponent)
      {
        // With one exponent within this bound, the other factor overflows or underflows only where
        // the product is beyond exp(+-200).
        constexpr double bound = 500.;

        const std::optional<Product> parts = as_shift(exponent);
        if (!parts)
          return std::nullopt;
        const Range in_time = ranges.of(parts->time), in_space = ranges.of(parts->rest);
        if (!(in_space.upper <= bound && (in_space.lower >= -bound || in_time.upper <= bound)))
          return std::nullopt;
        return one_product(make(Operation::exp, {parts->time}),
                           make(Operation::exp, {parts->rest}));
      }

      Attempt
      branches(const NodePtr &condition, const Sum &then, const Sum &otherwise)
      {
        const bool in_time = condition->depends_only_on(variables::t);
        if (!in_time && !is_spatial(condition))
          return std::nullopt;

        Sum result;
        for (const Sum *branch : {&then, &otherwise})
          for (const auto &[time, rest] : branch->products)
            {
              // One factor leaves the shelter of the condition, and must be harmless without it.
              if (!ranges.of(in_time ? rest : time).is_defined())
                return std::nullopt;
              std::vector<NodePtr> choice{condition, number(0.), number(0.)};
              choice[branch == &then ? 1 : 2] = in_time ? time : rest;
              const NodePtr sheltered = make(Operation::select, choice);
              result.add(in_time ? sheltered : time, in_time ? rest : sheltered);
            }
        result.remainder =
          make(Operation::select, {condition, then.remainder, otherwise.remainder});
        return result;
      }

      Ranges ranges;
      Ranges signs{whole_line, whole_line};
    };
  } // namespace

  Separation
  separate(const Expression &formula, const double extent)
  {
    Splitter splitter(extent);
    const Sum sum = fold<Sum>(formula.graph(),
                              [&splitter](const NodePtr &node, const std::vector<Sum> &operands) {
                                return splitter.split(node, operands);
                              });

    Separation result{{}, formula.with_graph(sum.remainder)};
    for (const auto &[time, rest] : sum.products)
      result.products.push_back({formula.with_graph(time), formula.with_graph(rest)});
    return result;
  }
} // namespace hereditas
