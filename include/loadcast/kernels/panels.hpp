#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/exp.hpp>
#include <loadcast/kernels/simd.hpp>
#include <numbers>

// Compares a few queries with many points. Each lane holds another point, so no sum crosses lanes until the end.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Points in panels. A panel lists the first coordinate of all its points, then the second, and so on.
template <Real T>
struct Panels {
  static constexpr std::size_t packs = 4;  // Enough independent sums to hide the latency of an addition.
  static constexpr std::size_t width = packs * Lanes<T>::width;

  const T* data = nullptr;
  std::size_t count = 0;
  std::size_t dims = 0;

  /// Arrays with a value for each point have this size too.
  static constexpr std::size_t padded(std::size_t count) noexcept { return round_up(count, width); }

  constexpr std::size_t place(std::size_t point, std::size_t dim) const noexcept {
    return (((point / width * dims) + dim) * width) + (point % width);
  }

  /// The one panel that starts at point `first`.
  constexpr Panels panel(std::size_t first) const noexcept {
    return {data + (first * dims), std::min(width, count - first), dims};
  }
};

// A profile turns a squared distance, or a dot product, into a kernel's value.

struct SquaredDistance {
  static constexpr bool on_distance = true;

  template <class L>
  LOADCAST_INLINE typename L::Pack apply(typename L::Pack distances, std::size_t /*point*/) const noexcept {
    return distances;
  }
};

/// exp(-gamma d^2), with one gamma for all points, or else a multiple of it for each.
template <Real T, bool PerPoint = false>
struct GaussianProfile {
  static constexpr bool on_distance = true;
  T gamma = 1;
  const T* multiples = nullptr;

  template <class L>
  LOADCAST_INLINE typename L::Pack apply(typename L::Pack distances, std::size_t point) const noexcept {
    using Pack = typename L::Pack;
    if constexpr (PerPoint) {
      distances *= L::load(multiples + point);
    }
    return power_of_two<T, L>(L::max(distances * Pack(-gamma * std::numbers::log2e_v<T>), Pack(-exponent_limit<T>)));
  }
};

/// (gamma x.y + constant)^degree
template <Real T>
struct PolynomialProfile {
  static constexpr bool on_distance = false;
  T gamma = 1;
  T constant = 0;
  std::size_t degree = 1;

  template <class L>
  LOADCAST_INLINE typename L::Pack apply(typename L::Pack products, std::size_t /*point*/) const noexcept {
    const typename L::Pack base = L::fma(products, typename L::Pack(gamma), typename L::Pack(constant));
    typename L::Pack power = base;
    for (std::size_t done = 1; done < degree; ++done) {
      power *= base;
    }
    return power;
  }
};

/// The profile of `query` at the `Panels::packs` packs of points from `first` on.
/// Distances are summed from differences: the shortcut through norms loses the near points in float.
template <Real T, class L, class Profile>
LOADCAST_INLINE auto compare(Panels<T> points, std::size_t first, const T* query, const Profile& profile) noexcept {
  using Pack = typename L::Pack;
  std::array<Pack, Panels<T>::packs> sums{Pack(T{0}), Pack(T{0}), Pack(T{0}), Pack(T{0})};
  const T* coordinates = points.data + points.place(first, 0);
  for (std::size_t dim = 0; dim < points.dims; ++dim, coordinates += Panels<T>::width) {
    const Pack value(query[dim]);
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < sums.size(); ++at) {
      if constexpr (Profile::on_distance) {
        // SSE2 overwrites the first operand, and AVX can read the second from memory.
        const Pack point = L::load(coordinates + (at * L::width));
        const Pack difference = sizeof(Pack) <= 16 ? point - value : value - point;
        sums[at] = L::fma(difference, difference, sums[at]);
      } else {
        sums[at] = L::fma(value, L::load(coordinates + (at * L::width)), sums[at]);
      }
    }
  }
  LOADCAST_UNROLL
  for (std::size_t at = 0; at < sums.size(); ++at) {
    sums[at] = profile.template apply<L>(sums[at], first + (at * L::width));
  }
  return sums;
}

/// Writes the profile of `query` at each point, padding included.
template <Real T, class L = Lanes<T>, class Profile>
void profile_row(Panels<T> points, const T* query, Profile profile, T* out) noexcept {
  for (std::size_t first = 0; first < Panels<T>::padded(points.count); first += Panels<T>::packs * L::width) {
    const auto values = compare<T, L>(points, first, query, profile);
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < values.size(); ++at) {
      L::store(out + first + (at * L::width), values[at]);
    }
  }
}

/// Writes the squared distances to the points of one panel, and says whether any, padding included, is below `limit`.
template <Real T, class L = Lanes<T>>
bool any_nearer(Panels<T> panel, const T* query, T limit, T* out) noexcept {
  using Pack = typename L::Pack;
  profile_row<T, L>(panel, query, SquaredDistance{}, out);
  Pack least(limit);
  for (std::size_t at = 0; at < Panels<T>::width; at += L::width) {
    least = L::min(least, L::load(out + at));
  }
  return L::sum(L::select(least < Pack(limit), Pack(T{1}), Pack(T{0}))) > 0;
}

inline constexpr std::size_t max_queries = 16;  ///< More would share a panel further, but each takes stack.

/// For each of up to `max_queries`, the sum of weight * profile over the points. They share each panel while it is in
/// the first cache, and a query's result does not depend on the others. The padding's weights are 0.
template <Real T, class L = Lanes<T>, class Profile>
void weighted_sums(Panels<T> points, const T* weights, MatrixView<const T> queries, Profile profile, T* out) noexcept {
  using Pack = typename L::Pack;
  assert(queries.rows() <= max_queries);
  std::array<Pack, max_queries> sums;
  std::fill_n(sums.begin(), queries.rows(), Pack(T{0}));
  for (std::size_t first = 0; first < points.count; first += Panels<T>::packs * L::width) {
    for (std::size_t query = 0; query < queries.rows(); ++query) {
      const auto values = compare<T, L>(points, first, queries.row(query).data(), profile);
      Pack sum = values[0] * L::load(weights + first);
      LOADCAST_UNROLL
      for (std::size_t at = 1; at < values.size(); ++at) {
        sum = L::fma(values[at], L::load(weights + first + (at * L::width)), sum);
      }
      sums[query] += sum;
    }
  }
  for (std::size_t query = 0; query < queries.rows(); ++query) {
    out[query] = L::sum(sums[query]);
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
