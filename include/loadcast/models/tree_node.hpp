#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstdint>
#include <loadcast/core/numbers.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// A node of a regression tree, as trainers export it. Children are counted from the tree's first node, its root.
template <Real T>
struct TreeNode {
  T value = 0;                ///< A leaf's output, or a split's threshold.
  std::int32_t input = 0;     ///< The column that a split tests.
  std::int32_t left = -1;     ///< Where small inputs go. Negative in a leaf.
  std::int32_t right = -1;    ///< Where the others go. Negative in a leaf.
  bool missing_left = false;  ///< Where a NaN or infinite input goes.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
