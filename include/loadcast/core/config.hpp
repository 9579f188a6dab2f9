#pragma once
#include <loadcast/core/detail/hide_macros.inc>

// NOLINTBEGIN(modernize-macro-to-enum): programs test the version with #if.
#define LOADCAST_VERSION_MAJOR 1
#define LOADCAST_VERSION_MINOR 1
#define LOADCAST_VERSION_PATCH 0
// NOLINTEND(modernize-macro-to-enum)

// The host's compiler flags choose the instructions; LOADCAST_NO_SIMD forces the scalar path.
// 32-bit NEON has no double vectors and flushes denormals, so it takes the scalar path too.
#if defined(LOADCAST_NO_SIMD) || !(defined(__SSE2__) || defined(_M_X64) || defined(__aarch64__))
#define LOADCAST_SIMD 0
#define LOADCAST_ABI v1_scalar
#else
#define LOADCAST_SIMD 1
#if defined(__aarch64__)
#define LOADCAST_ABI v1_neon
#elif defined(__AVX512F__)
#define LOADCAST_ABI v1_avx512
#elif defined(__AVX2__)
#define LOADCAST_ABI v1_avx2
#elif defined(__AVX__)
#define LOADCAST_ABI v1_avx
#else
#define LOADCAST_ABI v1_sse2
#endif
#endif

// These save flash and compile time: one is for functions with many callers, the other for those seldom called.
#if defined(__GNUC__)
#define LOADCAST_NOINLINE [[gnu::noinline]]
#define LOADCAST_COLD [[gnu::cold]]
#else
#define LOADCAST_NOINLINE
#define LOADCAST_COLD
#endif

// Each instruction set has its own namespace, so the linker never merges code built for two of them.
// The tag extends that to the host's functions that return one of our types.
namespace loadcast {
#if defined(__GNUC__)
inline namespace [[gnu::abi_tag]] LOADCAST_ABI {}
#else
inline namespace LOADCAST_ABI {}
#endif
}  // namespace loadcast

#include <loadcast/core/detail/restore_macros.inc>
