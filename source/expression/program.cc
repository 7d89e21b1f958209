#include "program.h"

#include <algorithm>
#include <cmath>

#include "build.h"

namespace hereditas::symbolic
{
  namespace
  {
    /** Points computed at a time: a dozen buffers of this length fit the first-level cache. */
    constexpr std::size_t chunk_size = 256;

    NodePtr
    repeated_product(const NodePtr &base, const unsigned int exponent)
    {
      if (exponent == 1)
        return base;
      const NodePtr half = repeated_product(base, exponent / 2);
      return exponent % 2 == 0 ? half * half : half * half * base;
    }

    /** Replaces the commonest powers by operations that are many times cheaper than std::pow. */
    NodePtr
    cheapened(const NodePtr &node, const std::vector<NodePtr> &operands)
    {
      constexpr double largest_exponent = 16.;
      if (node->operation == Operation::power)
        {
          const Node &exponent = *node->operands[1];
          if (exponent.is(0.5))
            return make(Operation::sqrt, {operands[0]});
          if (exponent.is_integer() && std::abs(exponent.value) <= largest_exponent)
            {
              const NodePtr product =
                repeated_product(operands[0], static_cast<unsigned int>(std::abs(exponent.value)));
              return exponent.value > 0. ? product : number(1.) / product;
            }
        }
      return rebuild(node, operands);
    }

    template <typename Entry>
    void
    grow(std::vector<Entry> &entries, const std::size_t size)
    {
      if (entries.size() < size)
        entries.resize(size);
    }

    /** Lends out one of this thread's objects. An evaluation inside another gets its own. */
    template <typename Object>
    class Loan
    {
    public:
      Loan()
      {
        if (shelf().empty())
          object = std::make_unique<Object>();
        else
          {
            object = std::move(shelf().back());
            shelf().pop_back();
          }
      }

      ~Loan()
      {
        shelf().push_back(std::move(object));
      }

      std::unique_ptr<Object> object;

    private:
      static std::vector<std::unique_ptr<Object>> &
      shelf()
      {
        thread_local std::vector<std::unique_ptr<Object>> objects;
        return objects;
      }
    };
  } // namespace

  struct Program::Scratch
  {
    std::vector<Values> registers;
    std::vector<unsigned int> array_instructions;
    std::vector<double> buffers;
  };

  const Program &
  Program::of(const NodePtr &root)
  {
    std::call_once(root->compiled, [&root] { root->program = std::make_shared<Program>(root); });
    return *root->program;
  }

  Program::Program(const NodePtr &root)
  {
    fold<unsigned int>(fold<NodePtr>(root, cheapened),
                       [this](const NodePtr &node, const std::vector<unsigned int> &operands) {
                         Instruction instruction{
                           node->operation, {}, 0, node->value, node->variable, node->opaque.get()};
                         const auto own_register = static_cast<unsigned int>(instructions.size());
                         instruction.operands.fill(operands.empty() ? own_register : operands[0]);
                         std::copy(operands.begin(), operands.end(), instruction.operands.begin());
                         instructions.push_back(instruction);
                         return own_register;
                       });
    assign_buffers();
  }

  void
  Program::assign_buffers()
  {
    // Backwards, a register's life begins at its last use and ends at its instruction.
    std::vector<bool> assigned(instructions.size());
    std::vector<unsigned int> free_buffers;
    const auto assign = [&](const std::size_t index) {
      if (assigned[index])
        return;
      if (free_buffers.empty())
        free_buffers.push_back(n_buffers++);
      instructions[index].buffer = free_buffers.back();
      free_buffers.pop_back();
      assigned[index] = true;
    };

    assign(instructions.size() - 1);
    for (auto instruction = instructions.rbegin(); instruction != instructions.rend();
         ++instruction)
      {
        for (const unsigned int operand : instruction->operands)
          assign(operand);
        free_buffers.push_back(instruction->buffer);
      }
  }

  void
  Program::run(const Arguments &arguments, const std::size_t n, double *values) const
  {
    if (n == 0)
      return;
    const Loan<Scratch> loan;
    Scratch &scratch = *loan.object;

    run_uniform_part(arguments, scratch);
    const Values &result = scratch.registers[instructions.size() - 1];
    if (result.array == nullptr)
      {
        std::fill_n(values, n, result.number);
        return;
      }

    grow(scratch.buffers, n_buffers * chunk_size);
    for (std::size_t first = 0; first < n; first += chunk_size)
      run_chunk(arguments, first, std::min(chunk_size, n - first), scratch, values + first);
  }

  void
  Program::run_uniform_part(const Arguments &arguments, Scratch &scratch) const
  {
    // Marks a register as an array until run_chunk() knows its address.
    static const double some_array = 0.;

    grow(scratch.registers, instructions.size());
    scratch.array_instructions.clear();
    Values *const registers = scratch.registers.data();

    unsigned int index = 0;
    for (const Instruction &instruction : instructions)
      {
        double number = instruction.value;
        bool varies = false;
        if (instruction.operation == Operation::variable)
          {
            varies = arguments.array(instruction.variable) != nullptr;
            number = arguments.value(instruction.variable);
          }
        else if (instruction.operation == Operation::opaque)
          {
            for (const Variable variable : instruction.opaque->dependencies)
              varies = varies || arguments.array(variable) != nullptr;
            if (!varies)
              instruction.opaque->callback(arguments, 1, &number);
          }
        else if (instruction.operation != Operation::constant)
          {
            const auto [a, b, c, d] = instruction.operands;
            varies =
              registers[a].array || registers[b].array || registers[c].array || registers[d].array;
            if (!varies)
              number = compute(instruction.operation, {registers[a].number, registers[b].number,
                                                       registers[c].number, registers[d].number});
          }

        if (varies)
          scratch.array_instructions.push_back(index);
        registers[index++] = {number, varies ? &some_array : nullptr};
      }
  }

  void
  Program::run_chunk(const Arguments &arguments,
                     const std::size_t first,
                     const std::size_t n,
                     Scratch &scratch,
                     double *values) const
  {
    Values *const registers = scratch.registers.data();
    for (const unsigned int index : scratch.array_instructions)
      {
        const Instruction &instruction = instructions[index];
        if (instruction.operation == Operation::variable)
          {
            registers[index].array = arguments.array(instruction.variable) + first;
            continue;
          }

        double *const results = &scratch.buffers[instruction.buffer * chunk_size];
        const auto [a, b, c, d] = instruction.operands;
        if (instruction.operation == Operation::opaque)
          instruction.opaque->callback(arguments.advanced(first), n, results);
        else
          compute(instruction.operation, {registers[a], registers[b], registers[c], registers[d]},
                  n, results);
        registers[index].array = results;
      }

    // Written last, so that the values may replace one of the arguments.
    if (const double *results = registers[instructions.size() - 1].array; results != values)
      std::copy_n(results, n, values);
  }
} // namespace hereditas::symbolic
