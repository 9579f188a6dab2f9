// Lasting changes, and loads that come late.
#include "api.hpp"

namespace api {

void changes(const Quality& quality, Edge<float>& edge, Auto<float>& full, const Timeline<float>& timeline) {
  is<Fault>(Fault::changed);
  is<std::optional<Instant>>(quality.changed_at);
  edge.learn_late(timeline, 0);
  edge.learn_stored(timeline);
  full.learn_late(timeline, 0);
  full.learn_stored(timeline);
  is<Status>(full.set_weights({}));
  is<std::uint32_t>(full.weights_id(), full.learned_weights_id());
}

}  // namespace api
