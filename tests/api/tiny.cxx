// The pretrained method, and what it asks of a Forecaster.
#include "api.hpp"

namespace api {

void pretrained(Forecaster<float, Tiny<float>>& forecaster, std::span<const std::byte> weights,
                const Request<float>& request) {
  is<Status>(forecaster.set_weights(weights), TinyOptions{}.validate());
  is<std::uint32_t>(forecaster.method().weights_id(), forecaster.method().learned_weights_id());
  static_assert(Tiny<double>::states_bands);
  is<Size>(Tiny<float>::input_history(Site{}), Timeline<float>::memory_needed(Site{}, 768, 192));
  request.bands[0] = Band<float>{.below = 1, .above = 2};
}

}  // namespace api
