#include <loadcast/methods/auto.hpp>

#include "tool/add_method.hpp"
#include "tool/methods/edge_settings.hpp"

namespace tool::automatic {

void name_options(Settings& settings, loadcast::AutoOptions& options) {
  name_edge_options(settings, options.edge);
  settings("examples", options.examples);
  settings("refit_every", options.refit_every);
  settings("trees", options.trees);
  settings("epochs", options.epochs);
  settings("seed", options.seed);
}

const bool added = add_method<loadcast::Auto<float>, name_options>();

}  // namespace tool::automatic
