#pragma once

// Compiles a hot loop twice, so that one binary uses AVX2 where the processor has it.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && __GNUC__ >= 12
#define HEREDITAS_VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define HEREDITAS_VECTORIZED
#endif
