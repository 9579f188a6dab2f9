#pragma once

#include <cstddef>
#include <loadcast/core/activation.hpp>
#include <loadcast/kernels/exp.hpp>
#include <loadcast/kernels/simd.hpp>
#include <numbers>

// Every `size` here fills whole packs.
namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T, class L = Lanes<T>>
LOADCAST_NOINLINE void activate(Activation activation, T* values, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  if (activation == Activation::relu) {
    for (std::size_t at = 0; at < size; at += L::width) {
      L::store(values + at, L::max(L::load(values + at), Pack(T{0})));
    }
    return;
  }
  // tanh(x) = 2 logistic(2 x) - 1. Both are flat to working precision beyond the limit.
  const T gain = activation == Activation::tanh ? 2 : 1;
  const Pack slope(-gain * std::numbers::log2e_v<T>);
  const Pack limit(T{sizeof(T) == 4 ? 26 : 56});
  for (std::size_t at = 0; at < size; at += L::width) {
    const Pack power = power_of_two<T, L>(L::min(L::max(L::load(values + at) * slope, -limit), limit));
    L::store(values + at, (Pack(gain) / (Pack(T{1}) + power)) - Pack(gain - 1));
  }
}

/// Multiplies `slopes` by the activation's derivative where it gave `outputs`.
template <Real T, class L = Lanes<T>>
void chain_activation(Activation activation, const T* outputs, T* slopes, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  const Pack zero(T{0});
  if (activation == Activation::relu) {
    for (std::size_t at = 0; at < size; at += L::width) {
      L::store(slopes + at, L::select(L::load(outputs + at) > zero, L::load(slopes + at), zero));
    }
    return;
  }
  const Pack floor(activation == Activation::tanh ? T{-1} : T{0});
  for (std::size_t at = 0; at < size; at += L::width) {
    const Pack output = L::load(outputs + at);
    L::store(slopes + at, L::load(slopes + at) * (output - floor) * (Pack(T{1}) - output));
  }
}

// The values that Kingma and Ba advise.
inline constexpr double adam_first_decay = 0.9;
inline constexpr double adam_second_decay = 0.999;
inline constexpr double adam_epsilon = 1e-8;

/// One step of Adam. `rate` includes the correction for the moments' bias.
template <Real T, class L = Lanes<T>>
void adam_step(T* weights, T* first, T* second, const T* gradient, T rate, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  const auto all = [](double value) { return Pack(static_cast<T>(value)); };
  // A dead unit's moments and weights would otherwise decay into denormals, which are a hundred times slower.
  constexpr double min_slope = 1e-15;  // Its square is still a normal float.
  constexpr double min_power = 1e-30;  // That square.
  const auto flushed = [&](Pack values) { return L::select(L::max(values, -values) > all(min_slope), values, all(0)); };
  for (std::size_t at = 0; at < size; at += L::width) {
    const Pack slope = flushed(L::load(gradient + at));
    const Pack mean = flushed(L::fma(all(adam_first_decay), L::load(first + at), all(1 - adam_first_decay) * slope));
    const Pack power = L::fma(all(adam_second_decay), L::load(second + at),
                              L::fma(all(1 - adam_second_decay) * slope, slope, all(min_power)));
    L::store(first + at, mean);
    L::store(second + at, power);
    L::store(weights + at, L::load(weights + at) - (Pack(rate) * mean / (L::sqrt(power) + all(adam_epsilon))));
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
