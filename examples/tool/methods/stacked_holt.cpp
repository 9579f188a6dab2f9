#include <loadcast/methods/stacked_holt.hpp>

#include "tool/add_method.hpp"

namespace tool::stacked_holt {

void name_options(Settings& settings, loadcast::StackedHoltOptions& options) {
  settings("first_level", options.first_level, {"linear", "neural", "svr"});
  settings("second_level", options.second_level, {"none", "plain", "damped", "fading"});
  settings("units", options.units);
  settings("degree", options.degree);
  settings("search_size", options.search_size);
  settings("loss", options.loss, {"absolute", "squared", "percentage"});
  settings("filter", options.filter);
  settings("weekends_only", options.weekends_only);
  int hour = options.hour ? static_cast<int>(*options.hour) : -1;  // -1 is every hour.
  settings("hour", hour);
  options.hour = hour == -1 ? std::nullopt : std::optional(static_cast<std::size_t>(hour));
  settings("history_days", options.history_days);
  settings("max_rows", options.max_rows);
  settings("refit_every", options.refit_every);
  settings("seed", options.seed);
}

const bool added = add_method<loadcast::StackedHolt<float>, name_options>();

}  // namespace tool::stacked_holt
