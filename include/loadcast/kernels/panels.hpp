#pragma once

#include <algorithm>
#include <cstddef>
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

  /// The first coordinate of point `first`, which is a multiple of `step`.
  constexpr const T* from(std::size_t first, std::size_t step) const noexcept {
    return data + (step == width ? first * dims : place(first, 0));
  }

  /// The one panel that starts at point `first`.
  constexpr Panels panel(std::size_t first) const noexcept {
    return {data + (first * dims), std::min(width, count - first), dims};
  }
};

// A profile turns squared distances, or dot products, into a kernel's values, for the packs of points from `first` on.

struct SquaredDistance {
  static constexpr bool on_distance = true;

  template <class L, std::size_t Packs>
  LOADCAST_INLINE void apply(typename L::Pack (& /*values*/)[Packs], std::size_t /*first*/) const noexcept {}
};

/// exp(-gamma d^2), with one gamma for all points, or else a multiple of it for each.
template <Real T, bool PerPoint = false>
struct GaussianProfile {
  static constexpr bool on_distance = true;
  T gamma = 1;
  const T* multiples = nullptr;

  template <class L, std::size_t Packs>
  LOADCAST_INLINE void apply(typename L::Pack (&values)[Packs], std::size_t first) const noexcept {
    using Pack = typename L::Pack;
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Packs; ++at) {
      if constexpr (PerPoint) {
        values[at] *= L::load(multiples + first + (at * L::width));
      }
      values[at] = L::max(values[at] * Pack(-gamma * std::numbers::log2e_v<T>), Pack(-exponent_limit<T>));
    }
    powers_of_two<T, L>(values);
  }
};

/// (gamma x.y + constant)^degree
template <Real T>
struct PolynomialProfile {
  static constexpr bool on_distance = false;
  T gamma = 1;
  T constant = 0;
  std::size_t degree = 1;

  template <class L, std::size_t Packs>
  LOADCAST_INLINE void apply(typename L::Pack (&values)[Packs], std::size_t /*first*/) const noexcept {
    using Pack = typename L::Pack;
    Pack bases[Packs];
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Packs; ++at) {
      bases[at] = values[at] = L::fma(values[at], Pack(gamma), Pack(constant));
    }
    for (std::size_t done = 1; done < degree; ++done) {
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Packs; ++at) {
        values[at] *= bases[at];
      }
    }
  }
};

/// For each of `Rows` queries, adds to `sums` its squared distances, or else its dot products, with the
/// `Panels::packs` packs of points that start at `coordinates`.
template <Real T, class L, bool Distances, std::size_t Rows>
LOADCAST_INLINE void compare(const T* coordinates, std::size_t dims, const T* queries, std::size_t stride,
                             typename L::Pack (&sums)[Rows][Panels<T>::packs]) noexcept {
  using Pack = typename L::Pack;
  for (std::size_t dim = 0; dim < dims; ++dim, coordinates += Panels<T>::width) {
    LOADCAST_UNROLL
    for (std::size_t pack = 0; pack < Panels<T>::packs; ++pack) {
      Pack point = L::load(coordinates + (pack * L::width));
      if constexpr (Rows > 1) {
        point = in_register(point);
      }
      LOADCAST_UNROLL
      for (std::size_t row = 0; row < Rows; ++row) {
        const Pack value(queries[(row * stride) + dim]);
        Pack& sum = sums[row][pack];
        if constexpr (Distances) {
          // SSE2 overwrites the first operand, and AVX can read the second from memory.
          const Pack difference = sizeof(Pack) <= 16 ? point - value : value - point;
          sum = L::fma(difference, difference, sum);
        } else {
          sum = L::fma(value, point, sum);
        }
      }
    }
  }
}

/// Writes the profile of `query` at each point, padding included.
template <Real T, class L = Lanes<T>, class Profile>
void profile_row(Panels<T> points, const T* query, Profile profile, T* out) noexcept {
  for (std::size_t first = 0; first < Panels<T>::padded(points.count); first += Panels<T>::packs * L::width) {
    const typename L::Pack zero(T{0});
    typename L::Pack values[1][Panels<T>::packs]{{zero, zero, zero, zero}};
    compare<T, L, Profile::on_distance>(points.from(first, Panels<T>::packs * L::width), points.dims, query, 0, values);
    profile.template apply<L>(values[0], first);
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Panels<T>::packs; ++at) {
      L::store(out + first + (at * L::width), values[0][at]);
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

}  // namespace loadcast::inline LOADCAST_ABI::detail
