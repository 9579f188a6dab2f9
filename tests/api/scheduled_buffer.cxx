// A ScheduledForecaster in the caller's buffer.
#include "api.hpp"

namespace api {

void scheduled_in_buffer(const Site& site, const Schedule& schedule, std::span<const double> levels, Bytes file,
                         Source source, std::span<std::byte> buffer) {
  using Scheduled = ScheduledForecaster<float, Edge<float>>;
  is<Result<Size>>(Scheduled::memory_needed(site, schedule.shape()),
                   Scheduled::memory_needed(site, schedule.shape(), levels.size(), EdgeOptions{}));
  is<Size>(Scheduled::memory_needed(site, {}));
  is<Result<Scheduled>>(Scheduled::create(site, schedule, buffer),
                        Scheduled::create(site, schedule, buffer, levels, EdgeOptions{}), Scheduled::load(file, buffer),
                        Scheduled::load(source, buffer));
}

}  // namespace api
