// A meter that changes its interval.
#include "api.hpp"

namespace api {

void meter_period(Resampler& resampler) { resampler.set_period(std::chrono::minutes(15)); }

}  // namespace api
