#include <loadcast/methods/halofmi.hpp>

#include "tool/add_method.hpp"

namespace tool::halofmi {

void name_options(Settings& settings, loadcast::HalofmiOptions& options) {
  settings("min_correlation", options.min_correlation);
  settings("ranker", options.ranker, {"none", "linear", "forest", "boosting"});
  settings("folds", options.folds);
  settings("network.units_1", options.network.hidden[0]);
  settings("network.units_2", options.network.hidden[1]);
  settings("network.units_3", options.network.hidden[2]);
  settings("network.activation", options.network.activation, {"relu", "tanh", "logistic"});
  settings("network.l2", options.network.l2);
  settings("network.max_epochs", options.network.max_epochs);
  settings("network.learning_rate", options.network.learning_rate);
  settings("network.seed", options.network.seed);
  settings("search_grid", options.search_grid);
  settings("history_days", options.history_days);
  settings("window_days", options.window_days);
  settings("search_window", options.search_window);
  settings("max_rows", options.max_rows);
  settings("refit_every", options.refit_every);
  settings("refit_epochs", options.refit_epochs);
  settings("select_every", options.select_every);
  settings("day_types", options.day_types);
  settings("latest_load", options.latest_load);
}

const bool added = add_method<loadcast::Halofmi<float>, name_options>();

}  // namespace tool::halofmi
