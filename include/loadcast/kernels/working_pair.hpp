#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <loadcast/kernels/simd.hpp>

// The two passes over all variables that each step of SMO makes. A step raises one of its working pair, the riser,
// and lowers the other, the faller.
namespace loadcast::inline LOADCAST_ABI::detail {

/// The greatest value of those offered, a pack at a time, and the first place that had it. Places are below 2^24.
template <Real T, class L>
class ArgMax {
 public:
  using Pack = typename L::Pack;

  LOADCAST_INLINE void offer(Pack values) noexcept {
    starts_ = L::select(values > values_, next_, starts_);
    values_ = L::max(values_, values);
    next_ += Pack(static_cast<T>(L::width));
  }

  struct Found {
    T value;
    std::size_t place;
  };

  LOADCAST_INLINE Found found() const noexcept {
    std::array<T, L::width> values;
    std::array<T, L::width> starts;
    L::store(values.data(), values_);
    L::store(starts.data(), starts_);
    Found best{values[0], static_cast<std::size_t>(starts[0])};
    for (std::size_t lane = 1; lane < L::width; ++lane) {
      const std::size_t place = static_cast<std::size_t>(starts[lane]) + lane;
      if (values[lane] > best.value || (values[lane] == best.value && place < best.place)) {
        best = {values[lane], place};
      }
    }
    return best;
  }

 private:
  Pack values_ = Pack(std::numeric_limits<T>::lowest());
  Pack starts_ = Pack(T{0});
  Pack next_ = Pack(T{0});
};

/// The objective's slope is `errors + up` where a variable rises, and `errors + down` where it falls.
/// `size` fills whole packs.
template <Real T>
struct Slopes {
  static constexpr T barred = T(1e30);  ///< `up`, or `-down`, for a move that a bound forbids.

  T* errors;
  const T* up;
  const T* down;
  std::size_t size;
};

/// The problem is solved when `least_up >= greatest_down`.
template <Real T>
struct Violation {
  std::size_t riser = 0;
  T least_up = 0;
  T greatest_down = 0;
};

/// Adds `step * (rising - falling)` to the errors, and finds the variable that now gains most by rising.
template <Real T, class L = Lanes<T>>
Violation<T> step_and_find_riser(Slopes<T> slopes, T step, const T* rising, const T* falling) noexcept {
  using Pack = typename L::Pack;
  ArgMax<T, L> riser;
  ArgMax<T, L> faller;
  for (std::size_t at = 0; at < slopes.size; at += L::width) {
    const Pack errors = L::fma(Pack(step), L::load(rising + at) - L::load(falling + at), L::load(slopes.errors + at));
    L::store(slopes.errors + at, errors);
    riser.offer(-errors - L::load(slopes.up + at));
    faller.offer(errors + L::load(slopes.down + at));
  }
  const auto found = riser.found();
  return {found.place, -found.value, faller.found().value};
}

/// Stands in for the curvature of a pair where rounding, or a kernel that is not positive, leaves none.
template <Real T>
inline constexpr T least_curvature = T(1e-9);

/// The riser's partner by second-order selection: the greatest (difference of slopes)^2 / curvature.
template <Real T, class L = Lanes<T>>
std::size_t find_faller(Slopes<T> slopes, Violation<T> violation, const T* rising, const T* diagonal) noexcept {
  using Pack = typename L::Pack;
  const Pack own(diagonal[violation.riser]);
  ArgMax<T, L> best;
  for (std::size_t at = 0; at < slopes.size; at += L::width) {
    const Pack down = L::load(slopes.errors + at) + L::load(slopes.down + at);
    const Pack gain = L::max(down - Pack(violation.least_up), Pack(T{0}));
    const Pack curvature = L::fma(Pack(T{-2}), L::load(rising + at), own + L::load(diagonal + at));
    best.offer(gain * gain / L::max(curvature, Pack(least_curvature<T>)));
  }
  return best.found().place;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
