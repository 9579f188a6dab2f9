#include <loadcast/methods/auto.hpp>

#include "engine_of.hpp"

namespace binding {

void name_auto_fields(Fields& fields, loadcast::AutoOptions& options) {
  name_edge_fields(fields, options.edge);
  fields("examples", options.examples);
  fields("refit_every", options.refit_every);
  fields("trees", options.trees);
  fields("epochs", options.epochs);
  fields("seed", options.seed);
}

const EngineKind auto_kind = EngineOf<loadcast::Auto<float>, name_auto_fields>::kind;

}  // namespace binding
