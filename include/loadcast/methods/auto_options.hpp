#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/methods/edge_options.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI {

struct AutoOptions {
  EdgeOptions edge{};
  std::size_t examples = 16384;  ///< Kept for each of the two ranges of leads. Memory and refit time follow it.
  Duration refit_every = std::chrono::days(28);  ///< Counted in readings; less while history is short.
  std::size_t trees = 200;
  std::size_t epochs = 12;  ///< Of the network.
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    LOADCAST_TRY(edge.validate());
    LOADCAST_TRY(detail::require_option(examples >= 256 && examples <= 1'000'000, "keep 256 to 1000000 examples"));
    LOADCAST_TRY(detail::require_option(refit_every >= std::chrono::days(1) && refit_every <= std::chrono::days(3660),
                                        "refit_every must be from 1 to 3660 days"));
    return detail::require_option(trees >= 1 && trees <= 5000 && epochs >= 1 && epochs <= 5000,
                                  "trees and epochs must be from 1 to 5000");
  }
  void archive(Archive& archive) noexcept { archive(edge, examples, refit_every, trees, epochs, seed); }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
