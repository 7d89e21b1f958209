#include "node.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <unordered_set>

namespace hereditas::symbolic
{
  namespace
  {
    std::uint64_t
    bits(const double value)
    {
      std::uint64_t result = 0;
      std::memcpy(&result, &value, sizeof(result));
      return result;
    }

    std::uint64_t
    hash_of(const Definition &definition)
    {
      std::uint64_t hash = 0;
      const auto mix = [&hash](const std::uint64_t word) {
        hash = (hash + word + 1) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
      };
      mix(static_cast<std::uint64_t>(definition.operation));
      mix(bits(definition.value));
      mix(definition.variable);
      for (const unsigned char letter : definition.name)
        mix(letter);
      for (const NodePtr &operand : definition.operands)
        mix(operand->hash);
      return hash;
    }

    bool
    same(const Definition &a, const Definition &b)
    {
      return a.operation == b.operation && a.operands == b.operands &&
             bits(a.value) == bits(b.value) && a.variable == b.variable && a.name == b.name &&
             a.opaque == b.opaque;
    }

    /** The living nodes by their hashes. */
    struct Registry
    {
      struct Entry
      {
        const Node *address;
        std::weak_ptr<const Node> owner;
      };

      std::mutex mutex;
      std::unordered_multimap<std::uint64_t, Entry> entries;
    };

    /** Never destroyed, since formulas in static variables may outlive any other static. */
    Registry &
    registry()
    {
      static auto *const instance = new Registry;
      return *instance;
    }

    void
    unregister(const Node *node)
    {
      const std::lock_guard lock(registry().mutex);
      const auto [first, last] = registry().entries.equal_range(node->hash);
      const auto entry = std::find_if(
        first, last, [node](const auto &candidate) { return candidate.second.address == node; });
      if (entry != last)
        registry().entries.erase(entry);
    }

    /** Queues the operands that die with @p node, so that a long chain cannot exhaust the stack. */
    void
    destroy(const Node *node)
    {
      thread_local std::vector<const Node *> *open_queue = nullptr;

      unregister(node);
      if (open_queue != nullptr)
        {
          open_queue->push_back(node);
          return;
        }
      std::vector<const Node *> queue{node};
      open_queue = &queue;
      while (!queue.empty())
        {
          const Node *next = queue.back();
          queue.pop_back();
          delete next;
        }
      open_queue = nullptr;
    }
  } // namespace

  Node::Node(Definition definition, const std::uint64_t hash)
    : Definition(std::move(definition))
    , hash(hash)
    , smooth(opaque ? opaque->switches_like->smooth : !is_switching(operation))
  {
    if (operation == Operation::variable)
      dependencies = {variable};
    else if (opaque)
      dependencies = opaque->dependencies;
    for (const NodePtr &operand : operands)
      {
        dependencies.insert(dependencies.end(), operand->dependencies.begin(),
                            operand->dependencies.end());
        smooth = smooth && operand->smooth;
      }
    std::sort(dependencies.begin(), dependencies.end());
    dependencies.erase(std::unique(dependencies.begin(), dependencies.end()), dependencies.end());
  }

  bool
  Node::depends_on(const Variable other) const
  {
    return std::binary_search(dependencies.begin(), dependencies.end(), other);
  }

  bool
  Node::depends_only_on(const Variable other) const
  {
    return dependencies.size() == (depends_on(other) ? 1U : 0U);
  }

  bool
  Node::depends_on_solution() const
  {
    return !dependencies.empty() && dependencies.back() >= variables::u;
  }

  bool
  Node::is_integer() const
  {
    return is_constant() && std::isfinite(value) && value == std::floor(value);
  }

  NodePtr
  intern(Definition definition)
  {
    const std::uint64_t hash = hash_of(definition);
    const std::lock_guard lock(registry().mutex);
    for (auto [entry, last] = registry().entries.equal_range(hash); entry != last; ++entry)
      if (same(*entry->second.address, definition))
        if (NodePtr node = entry->second.owner.lock())
          return node;

    NodePtr node(new Node(std::move(definition), hash), destroy);
    registry().entries.emplace(hash, Registry::Entry{node.get(), node});
    return node;
  }

  std::vector<NodePtr>
  post_order(const NodePtr &root, const std::function<bool(const NodePtr &)> &skip)
  {
    std::vector<NodePtr> order;
    std::unordered_set<NodePtr> seen;
    std::vector<std::pair<NodePtr, std::size_t>> path{{root, 0}};
    while (!path.empty())
      {
        auto &[node, n_visited] = path.back();
        if (n_visited == node->operands.size())
          {
            order.push_back(node);
            path.pop_back();
          }
        else if (const NodePtr &operand = node->operands[n_visited++];
                 !(skip && skip(operand)) && seen.insert(operand).second)
          path.emplace_back(operand, 0);
      }
    return order;
  }
} // namespace hereditas::symbolic
