#include <loadcast/core/detail/array.hpp>
#include <loadcast/kernels/simd.hpp>

#include "support/frame.hpp"

namespace bench {
namespace {

using Lanes = loadcast::detail::Lanes<float>;

/// Runs `chains` independent chains of `steps` updates each: enough to fill every pipe, few enough for registers.
template <std::size_t Chains, class Update>
double seconds_for_chains(std::size_t steps, const Update& update) {
  return seconds_per_call([&](std::size_t index) {
    Lanes::Pack sums[Chains];
    for (std::size_t chain = 0; chain < Chains; ++chain) {
      sums[chain] = Lanes::Pack(static_cast<float>(index + chain));
    }
    for (std::size_t step = 0; step < steps; ++step) {
#pragma GCC unroll 16
      for (std::size_t chain = 0; chain < Chains; ++chain) {
        sums[chain] = update(sums[chain], (step * Chains) + chain);
      }
    }
    for (std::size_t chain = 1; chain < Chains; ++chain) {
      sums[0] += sums[chain];
    }
    return Lanes::sum(sums[0]);
  });
}

double peak_flops() {
  constexpr std::size_t chains = 12;
  constexpr std::size_t steps = 4096;
  const Lanes::Pack half(0.5F);
  const auto update = [&](Lanes::Pack sum, std::size_t /*at*/) { return Lanes::fma(sum, half, half); };
  return 2.0 * chains * steps * Lanes::width / seconds_for_chains<chains>(steps, update);
}

double peak_bandwidth(std::size_t bytes) {
  constexpr std::size_t chains = 8;
  loadcast::detail::Array<float> values;
  require(values.allocate(loadcast::heap(), bytes / sizeof(float), 1.0F).has_value(), "out of memory");
  const auto update = [data = values.data()](Lanes::Pack sum, std::size_t at) {
    return sum + Lanes::load(data + (at * Lanes::width));
  };
  return static_cast<double>(bytes) / seconds_for_chains<chains>(values.size() / (chains * Lanes::width), update);
}

}  // namespace

const Peak& peak() {
  static const Peak measured{.flops = peak_flops(),
                             .l1_bytes = peak_bandwidth(16U << 10U),
                             .l2_bytes = peak_bandwidth(384U << 10U),
                             .l3_bytes = peak_bandwidth(8U << 20U)};
  return measured;
}

}  // namespace bench
