#pragma once

#include "tool/settings.hpp"

namespace tool {

/// The keys that rolling-weighted and frame-selector share. `paper = true` changes what the others start from.
template <class Options>
void name_pool_options(Settings& settings, Options& options) {
  bool paper = false;
  settings("paper", paper);
  options = paper ? Options::paper() : options;
  settings("history_days", options.history_days);
  settings("validation_days", options.validation_days);
  settings("max_rows", options.max_rows);
  settings("refit_every", options.refit_every);
  settings("tune_every", options.tune_every);
  settings("tuning_rows", options.tuning_rows);
  settings("folds", options.folds);
  settings("trials", options.trials);
  settings("seed", options.seed);
}

}  // namespace tool
