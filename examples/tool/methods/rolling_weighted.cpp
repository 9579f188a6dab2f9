#include <loadcast/methods/rolling_weighted.hpp>

#include "tool/add_method.hpp"
#include "tool/methods/pool_options.hpp"

namespace tool::rolling_weighted {

void name_options(Settings& settings, loadcast::RollingWeightedOptions& options) {
  name_pool_options(settings, options);
  settings("fuzzy_set_trials", options.fuzzy_set_trials);
  settings("max_centres", options.max_centres);
  settings("mlp_starts", options.mlp_starts);
  settings("mlp_epochs", options.mlp_epochs);
  settings("min_window", options.min_window);
  settings("max_window", options.max_window);
  settings("outlier_limit", options.outlier_limit);
  settings("flat_limit", options.flat_limit);
  settings("extra_inputs", options.extra_inputs);
}

const bool added = add_method<loadcast::RollingWeighted<float>, name_options>();

}  // namespace tool::rolling_weighted
