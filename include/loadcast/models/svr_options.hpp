#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>

namespace loadcast::inline LOADCAST_ABI {

enum class SvrKernel : std::uint8_t {
  gaussian,    ///< exp(-gamma |x - y|^2)
  polynomial,  ///< (gamma x.y + constant)^degree
  linear,      ///< x.y
};

struct SvrOptions {
  SvrKernel kernel = SvrKernel::gaussian;
  double c = 1;          ///< Minimises |w|^2 / 2 + c * the sum of max(|error| - epsilon, 0).
  double epsilon = 0.1;  ///< Errors up to this size cost nothing.
  double gamma = 0;      ///< 0 stands for 1 / inputs.
  std::size_t degree = 3;
  double constant = 1;
  double tolerance = 1e-3;  ///< Stops when the slopes of every pair that could move differ by <= tolerance.
  std::size_t max_iterations = 1'000'000;
  std::size_t cache_bytes = std::size_t{16} << 20U;  ///< For rows of the kernel matrix. Two are always kept.
  bool shrinking = true;
  bool standardise = true;  ///< Whether inputs and target are standardised first, which frees the rest of units.

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(require_option(kernel <= SvrKernel::linear, "the kernel is unknown: use a named one"));
    LOADCAST_TRY(require_option(within(c, 1e-12, 1e12), "c must be from 1e-12 to 1e12"));
    LOADCAST_TRY(require_option(within(epsilon, 0, 1e20), "epsilon must be finite and at least 0"));
    LOADCAST_TRY(require_option(within(gamma, 0, 1e20), "gamma must be finite and at least 0"));
    LOADCAST_TRY(require_option(degree >= 1 && degree <= 16, "degree must be from 1 to 16"));
    LOADCAST_TRY(require_option(within(constant, 0, 1e20), "constant must be finite and at least 0"));
    LOADCAST_TRY(require_option(within(tolerance, 1e-12, 1e20), "tolerance must be finite and at least 1e-12"));
    return require_option(max_iterations > 0, "max_iterations must be at least 1");
  }

  void archive(Archive& archive) noexcept {
    archive(kernel, c, epsilon, gamma, degree, constant, tolerance, max_iterations, cache_bytes, shrinking,
            standardise);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
