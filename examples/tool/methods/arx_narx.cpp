#include <loadcast/methods/arx_narx.hpp>

#include "tool/add_method.hpp"

namespace tool::arx_narx {

void name_options(Settings& settings, loadcast::ArxNarxOptions& options) {
  settings("transform", options.transform, {"automatic", "log", "identity"});
  settings("models_per_day", options.models_per_day);
  settings("arx.lags", options.arx.lags);
  settings("arx.l2", options.arx.regression.l2);
  settings("narx.lags", options.narx.lags);
  settings("narx.units", options.narx.network.hidden[0]);
  settings("narx.max_epochs", options.narx.network.max_epochs);
  settings("narx.seed", options.narx.network.seed);
  settings("latest_load", options.latest_load);
  settings("heating_base", options.heating_base);
  settings("cooling_base", options.cooling_base);
  settings("history_days", options.history_days);
  settings("refit_every", options.refit_every);
}

const bool added = add_method<loadcast::ArxNarx<float>, name_options>();

}  // namespace tool::arx_narx
