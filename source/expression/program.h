#pragma once

#include "node.h"

namespace hereditas::symbolic
{
  /** A graph as a flat list of instructions, each shared part once. */
  class Program
  {
  public:
    /** The program of @p root, compiled on first use. It lives as long as @p root. */
    static const Program &
    of(const NodePtr &root);

    explicit Program(const NodePtr &root);

    /** Re-entrant, and free of allocations once the thread's scratch space has grown. */
    void
    run(const Arguments &arguments, std::size_t n, double *values) const;

  private:
    /** Instruction i leaves its result in register i. */
    struct Instruction
    {
      Operation operation;

      /** Registers. Unused places repeat the first. */
      std::array<unsigned int, max_operands> operands;

      /** Where the result goes if it is an array. Buffers are reused to stay in cache. */
      unsigned int buffer;

      double value;
      Variable variable;
      const Opaque *opaque;
    };

    struct Scratch;

    void
    assign_buffers();

    /** Computes all that is the same for every point, and lists the other instructions. */
    void
    run_uniform_part(const Arguments &arguments, Scratch &scratch) const;

    /** Runs the listed instructions for the @p n points from @p first on. */
    void
    run_chunk(const Arguments &arguments,
              std::size_t first,
              std::size_t n,
              Scratch &scratch,
              double *values) const;

    std::vector<Instruction> instructions;
    unsigned int n_buffers = 0;
  };
} // namespace hereditas::symbolic
