#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/tree_lanes.hpp>

// Walks trees without a branch on the data: across trees for one row, across rows for a batch.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Both arrays of a TreeView go on for this many entries: leaves of value 0, and roots that point at one.
inline constexpr std::size_t tree_padding = 64;

template <Real T>
struct TreeView {
  const PackedNode<T>* nodes = nullptr;
  const Bits<T>* roots = nullptr;
  std::size_t trees = 0;
};

/// `Count` packs of walks. A walk that has reached its leaf stays there until the others have.
template <Real T, class L, bool Missing, std::size_t Count>
struct Walks {
  using Node = PackedNode<T>;
  using Pack = typename L::Pack;
  using Words = typename L::Words;

  static Words step(Pack threshold, Words link, Words input) noexcept {
    Words right = L::flag(std::bit_cast<Pack>(input) > threshold);
    if constexpr (Missing) {
      right = (input & exponent_mask<T>) == exponent_mask<T> ? (link >> Node::input_bits) & 1U : right;
    }
    return (link >> Node::step_shift) + (right & L::flag(link != 0));
  }

  /// `read(pack, columns)` gives the bits of the inputs that a pack's lanes ask for.
  template <class Read>
  [[gnu::always_inline]] void finish(const Node* nodes, const Read& read) noexcept {
    while (true) {
      Words link[Count];
      Words inner{};
#pragma GCC unroll 8
      for (std::size_t pack = 0; pack < Count; ++pack) {
        L::fetch(nodes, at[pack], value[pack], link[pack]);
        inner |= link[pack];
      }
      if (!L::any(inner)) {
        return;
      }
#pragma GCC unroll 8
      for (std::size_t pack = 0; pack < Count; ++pack) {
        at[pack] += step(value[pack], link[pack], read(pack, link[pack] & Bits<T>{Node::max_inputs - 1}));
      }
    }
  }

  Words at[Count];
  Pack value[Count];
};

/// Calls `take(first, leaves)` with the outputs of the trees from `first` on, a pack at a time. Spare lanes hold 0.
template <Real T, class L, bool Missing, class Take>
void walk_row(TreeView<T> view, const T* row, const Take& take) noexcept {
  const auto read = [row](std::size_t /*pack*/, typename L::Words columns) { return L::gather(row, columns); };
  const auto walk = [&]<std::size_t Count>(std::size_t first) {
    Walks<T, L, Missing, Count> walks{};
    std::memcpy(walks.at, view.roots + first, sizeof walks.at);
    walks.finish(view.nodes, read);
#pragma GCC unroll 8
    for (std::size_t pack = 0; pack < Count; ++pack) {
      take(first + (pack * L::width), walks.value[pack]);
    }
  };
  std::size_t first = 0;
  for (; first + L::width < view.trees; first += L::walks * L::width) {
    walk.template operator()<L::walks>(first);
  }
  if (first < view.trees) {
    walk.template operator()<1>(first);
  }
}

/// The sum of all trees' outputs for one row. Unless `Missing`, the row is finite.
template <Real T, bool Missing, class L = TreeLanes<T>>
T sum_trees(TreeView<T> view, const T* row) noexcept {
  typename L::Pack sums{};
  walk_row<T, L, Missing>(view, row, [&](std::size_t /*first*/, typename L::Pack leaves) { sums += leaves; });
  T sum = 0;
  for (const T lane : std::bit_cast<std::array<T, L::width>>(sums)) {
    sum += lane;
  }
  return sum;
}

/// Each tree's output for one finite row. `out` has room for `tree_padding` more.
template <Real T, class L = TreeLanes<T>>
void each_tree(TreeView<T> view, const T* row, T* out) noexcept {
  walk_row<T, L, false>(view, row, [out](std::size_t first, typename L::Pack leaves) {
    std::memcpy(out + first, &leaves, sizeof leaves);
  });
}

/// The sums for at most `L::walks * L::width` rows. Spare lanes repeat the last row.
template <Real T, bool Missing, class L>
void sum_trees_block(TreeView<T> view, MatrixView<const T> x, T* out) noexcept {
  using Words = typename L::Words;
  std::array<Bits<T>, L::walks * L::width> starts;
  for (std::size_t lane = 0; lane < starts.size(); ++lane) {
    starts[lane] = static_cast<Bits<T>>(std::min(lane, x.rows() - 1) * x.stride());
  }
  const auto read = [&](std::size_t pack, Words columns) {
    Words start;
    std::memcpy(&start, &starts[pack * L::width], sizeof start);
    return L::gather(x.data(), start + columns);
  };
  typename L::Pack sums[L::walks] = {};
  for (std::size_t tree = 0; tree < view.trees; ++tree) {
    Walks<T, L, Missing, L::walks> walks{};
    walks.finish(view.nodes + view.roots[tree], read);
#pragma GCC unroll 8
    for (std::size_t pack = 0; pack < L::walks; ++pack) {
      sums[pack] += walks.value[pack];
    }
  }
  std::memcpy(out, sums, x.rows() * sizeof(T));
}

/// The sum of all trees' outputs for each row.
template <Real T, bool Missing, class L = TreeLanes<T>>
void sum_trees(TreeView<T> view, MatrixView<const T> x, T* out) noexcept {
  constexpr std::size_t block = L::walks * L::width;
  const bool gatherable = x.stride() < (std::size_t{1} << 24U);  // Offsets within a block are signed 32-bit numbers.
  for (std::size_t row = 0; row < x.rows();) {
    const std::size_t count = std::min(block, x.rows() - row);
    if (gatherable && 2 * count > block) {
      sum_trees_block<T, Missing, L>(view, x.slice(row, count), out + row);
      row += count;
    } else {
      out[row] = sum_trees<T, Missing, L>(view, x.row(row).data());
      ++row;
    }
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
