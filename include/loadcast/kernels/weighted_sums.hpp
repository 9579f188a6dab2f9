#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/panels.hpp>
#include <loadcast/kernels/vector.hpp>

// The sum of weight * profile over many points, for a few queries.
//
// A squared distance takes half the operations through norms, |x|^2 + |c|^2 - 2 x.c, but a Gaussian's exponent is then
// off by a few epsilon * gamma |c|^2 near its centre c. So a panel takes that way only if all of its points allow it.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Up to this gamma |c|^2, a Gaussian through norms is right to a few parts in a million in float.
inline constexpr double max_norm_exponent = 16;

/// Writes -|c|^2 / 2 for each point c to `norms`, which start at 0, and 1 throughout a panel that must use differences.
/// `multiples` of `gamma`, one for each point, may be null.
template <Real T>
LOADCAST_NOINLINE void fill_norms(Panels<T> points, T gamma, const T* multiples, T* norms) noexcept {
  constexpr double max_norm = 1e30;  // Far from overflow in float.
  for (std::size_t point = 0; point < points.count; ++point) {
    double norm = 0;
    for (std::size_t dim = 0; dim < points.dims; ++dim) {
      norm += square(double{points.data[points.place(point, dim)]});
    }
    const double exponent = norm * double{gamma} * (multiples != nullptr ? double{multiples[point]} : 1);
    T* const panel = norms + (point - (point % Panels<T>::width));
    if (*panel <= 0 && within(norm, 0, max_norm) && within(exponent, 0, max_norm_exponent)) {
      norms[point] = static_cast<T>(-norm / 2);
    } else {
      std::fill_n(panel, Panels<T>::width, T{1});
    }
  }
}

template <Real T, class L>
LOADCAST_INLINE T squared_norm(const T* values, std::size_t size) noexcept {
  const std::size_t whole = size - (size % L::width);
  T sum = dot<T, L>(values, values, whole);
  LOADCAST_SHORT_LOOP
  for (std::size_t at = whole; at < size; ++at) {
    keep_scalar();
    sum += square(values[at]);
  }
  return sum;
}

inline constexpr std::size_t max_queries = 24;  ///< More would share a panel further, but each takes stack.

template <Real T, class L, class Profile>
struct WeightedSums {
  using Pack = typename L::Pack;
  static constexpr std::size_t packs = Panels<T>::packs;
  static constexpr std::size_t step = packs * L::width;
  static constexpr std::size_t tile_rows = 3;  // By four packs: 12 sums, which leave 4 of 16 registers for the factors.

  Panels<T> points;
  const T* weights;
  const T* norms;
  Profile profile;

  /// Adds the points from `first` to the `sums` of `Rows` queries, whose -|x|^2 / 2 are `own`. Returns where it
  /// stopped: at `last`, or at a panel that takes the other way.
  template <std::size_t Rows, bool Differences>
  LOADCAST_NOINLINE std::size_t add(std::size_t first, std::size_t last, const T* queries, std::size_t stride,
                                    const T* own, Pack* sums) const noexcept {
    constexpr bool by_norms = Profile::on_distance && !Differences;
    WeightedSums local = *this;  // A vector store may alias anything, members too.
    if constexpr (by_norms) {
      local.profile.gamma *= -2;
    }
    for (; first < last && local.by_differences(first) == Differences; first += step) {
      Pack values[Rows][packs];
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * packs; ++at) {
        values[at / packs][at % packs] = by_norms ? L::load(local.norms + first + (at % packs * L::width)) : Pack(T{0});
      }
      compare<T, L, Differences>(local.points.from(first, step), local.points.dims, queries, stride, values);
      LOADCAST_UNROLL
      for (std::size_t row = 0; row < Rows; ++row) {
        if constexpr (by_norms) {
          LOADCAST_UNROLL
          for (Pack& value : values[row]) {
            value += Pack(own[row]);
          }
        }
        local.profile.template apply<L>(values[row], first);
        Pack sum = values[row][0] * L::load(local.weights + first);
        LOADCAST_UNROLL
        for (std::size_t at = 1; at < packs; ++at) {
          sum = L::fma(values[row][at], L::load(local.weights + first + (at * L::width)), sum);
        }
        sums[row] += sum;
      }
    }
    return first;
  }

  bool by_differences(std::size_t point) const noexcept {
    return Profile::on_distance && (norms == nullptr || norms[point] > 0);
  }
};

/// For each of up to `max_queries`, the sum of weight * profile over the points. They share the points while those are
/// in the first cache, and a query's result does not depend on the others. The padding's weights are 0.
/// A Gaussian profile is faster with `norms` from `fill_norms`.
template <Real T, class L = Lanes<T>, class Profile>
void weighted_sums(Panels<T> points, const T* weights, MatrixView<const T> queries, Profile profile, T* out,
                   const T* norms = nullptr) noexcept {
  using Sums = WeightedSums<T, L, Profile>;
  constexpr std::size_t shared_bytes = 16 << 10;  // Half of a small first cache.
  assert(queries.rows() <= max_queries);
  const std::size_t shared = queries.rows() == 1 ? points.count : 1 + (shared_bytes / sizeof(T) / points.dims);
  const Sums kernel{points, weights, norms, profile};
  typename L::Pack sums[max_queries];
  T own[max_queries];
  for (std::size_t query = 0; query < queries.rows(); ++query) {
    sums[query] = typename L::Pack(T{0});
    own[query] = norms != nullptr ? squared_norm<T, L>(&queries(query, 0), points.dims) / -2 : 0;
  }
  for (std::size_t first = 0, last = 0; first < points.count; first = last) {
    const bool differences = kernel.by_differences(first);
    last = std::min(points.count, first + shared);
    for (std::size_t query = 0; query < queries.rows();) {
      const T* const x = &queries(query, 0);
      if (!differences && query + Sums::tile_rows <= queries.rows()) {
        last = kernel.template add<Sums::tile_rows, false>(first, last, x, queries.stride(), own + query, sums + query);
        query += Sums::tile_rows;
      } else {
        constexpr auto by_differences = &Sums::template add<1, Profile::on_distance>;
        const auto add = differences ? by_differences : &Sums::template add<1, false>;
        last = (kernel.*add)(first, last, x, 0, own + query, sums + query);
        ++query;
      }
    }
  }
  for (std::size_t query = 0; query < queries.rows(); ++query) {
    if (!is_finite(own[query])) {  // Its norm overflowed, which its differences need not.
      sums[query] = typename L::Pack(T{0});
      Sums{points, weights, nullptr, profile}.template add<1, Profile::on_distance>(0, points.count, &queries(query, 0),
                                                                                    0, own, sums + query);
    }
    out[query] = L::sum(sums[query]);
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
