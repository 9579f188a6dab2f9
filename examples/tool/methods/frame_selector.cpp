#include <loadcast/methods/frame_selector.hpp>
#include <string>

#include "tool/add_method.hpp"
#include "tool/methods/pool_options.hpp"

namespace tool::frame_selector {

void name_options(Settings& settings, loadcast::FrameSelectorOptions& options) {
  name_pool_options(settings, options);
  settings("frame", options.frame, {"a", "b", "c"});
  settings("loss", options.loss, {"absolute", "squared", "percentage"});
  settings("linear_lag_hours", options.linear_lag_hours);
  settings("other_lag_hours", options.other_lag_hours);
  settings("chosen_lags", options.chosen_lags);
  const auto members = loadcast::FrameSelector<float>().member_names();
  for (std::size_t member = 0; member < members.size(); ++member) {
    settings("weight." + std::string(members[member]), options.method_weights[member]);
  }
}

const bool added = add_method<loadcast::FrameSelector<float>, name_options>();

}  // namespace tool::frame_selector
