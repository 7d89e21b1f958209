#include "text.h"

#include <hereditas/base/format.h>

#include <algorithm>
#include <cmath>

#include "vocabulary.h"

namespace hereditas::symbolic
{
  namespace
  {
    /** Literal text, then perhaps a node. The node is bracketed if it binds less than `context`. */
    struct Piece
    {
      std::string literal;
      NodePtr node = nullptr;
      Precedence context = Precedence::disjunction;
    };

    struct Layout
    {
      std::vector<Piece> pieces;
      Precedence precedence = Precedence::atom;
    };

    template <typename Entry>
    const Entry *
    first_entry(const std::vector<Entry> &table, const Operation operation)
    {
      const auto found = std::find_if(table.begin(), table.end(), [operation](const Entry &entry) {
        return entry.operation == operation;
      });
      return found == table.end() ? nullptr : &*found;
    }

    Layout
    number_layout(const double value)
    {
      if (std::isnan(value))
        return {{{"0/0"}}, Precedence::product};
      if (std::isinf(value))
        return {{{value > 0. ? "1/0" : "-1/0"}}, Precedence::product};
      return {{{exact_text(value)}}, value < 0. ? Precedence::sign : Precedence::atom};
    }

    Layout
    call_layout(const std::string &name, const std::vector<NodePtr> &arguments)
    {
      Layout layout{{{name + "("}}};
      for (const NodePtr &argument : arguments)
        layout.pieces.push_back({layout.pieces.size() > 1 ? ", " : "", argument});
      layout.pieces.push_back({")"});
      return layout;
    }

    Layout
    infix_layout(const Infix &infix, const NodePtr &a, const NodePtr &b)
    {
      const Precedence own = infix.precedence;
      const Precedence tighter = tighter_than(own);
      const bool groups_leftwards = own == Precedence::sum || own == Precedence::product;
      const std::string symbol =
        own < Precedence::product ? " " + infix.symbol + " " : infix.symbol;
      return {{{"", a, groups_leftwards ? own : tighter}, {symbol, b, tighter}}, own};
    }

    Layout
    layout_of(const Node &node)
    {
      const std::vector<NodePtr> &operands = node.operands;
      switch (node.operation)
        {
          case Operation::constant:
            return number_layout(node.value);
          case Operation::variable:
          case Operation::opaque:
            return {{{node.name}}};
          case Operation::negate:
            return {{{"-", operands[0], Precedence::power}}, Precedence::sign};
          case Operation::guarded_multiply:
            return {{{"if(", operands[0], Precedence::sum},
                     {" == 0, 0, ", operands[0], Precedence::product},
                     {"*", operands[1], Precedence::sign},
                     {")"}}};
          case Operation::select:
            return call_layout("if", operands);
          case Operation::polygamma:
            return call_layout("polygamma", operands);
          case Operation::mittag_leffler:
            return call_layout("mittag_leffler" +
                                 std::string(static_cast<std::size_t>(operands[3]->value), '\''),
                               {operands[0], operands[1], operands[2]});
          default:
            if (const Infix *infix = first_entry(infix_operators(), node.operation))
              return infix_layout(*infix, operands[0], operands[1]);
            return call_layout(first_entry(functions(), node.operation)->name, operands);
        }
    }

    using Labels = std::unordered_map<NodePtr, std::string>;

    /** Writes out @p root, and stops at the labelled nodes below it. Gives up past @p limit. */
    std::string
    write(const NodePtr &root, const Labels &labels, const std::size_t limit = std::string::npos)
    {
      std::string result;
      std::vector<Piece> pending{{"", root}};
      while (!pending.empty() && result.size() <= limit)
        {
          const Piece piece = std::move(pending.back());
          pending.pop_back();
          result += piece.literal;
          if (!piece.node)
            continue;
          if (piece.node != root && labels.count(piece.node) > 0)
            {
              result += labels.at(piece.node);
              continue;
            }
          const Layout layout = layout_of(*piece.node);
          if (layout.precedence < piece.context)
            {
              result += '(';
              pending.push_back({")"});
            }
          pending.insert(pending.end(), layout.pieces.rbegin(), layout.pieces.rend());
        }
      return result;
    }

    std::string
    write_with_labels(const NodePtr &root)
    {
      const std::vector<NodePtr> nodes = post_order(root);
      std::unordered_map<NodePtr, unsigned int> uses;
      for (const NodePtr &node : nodes)
        for (const Piece &piece : layout_of(*node).pieces)
          ++uses[piece.node];

      Labels labels;
      std::string definitions;
      for (const NodePtr &node : nodes)
        if (uses[node] > 1 && !node->operands.empty())
          {
            const std::string label = "#" + std::to_string(labels.size() + 1);
            definitions +=
              (labels.empty() ? " where " : "; ") + label + " = " + write(node, labels);
            labels.emplace(node, label);
          }
      return write(root, labels) + definitions;
    }
  } // namespace

  std::string
  text(const NodePtr &root)
  {
    std::string plain = write(root, {}, Expression::max_length);
    return plain.size() <= Expression::max_length ? plain : write_with_labels(root);
  }
} // namespace hereditas::symbolic
