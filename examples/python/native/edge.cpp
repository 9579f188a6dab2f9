#include <loadcast/methods/edge.hpp>

#include "engine_of.hpp"

namespace binding {

const EngineKind edge_kind = EngineOf<loadcast::Edge<float>, name_edge_fields>::kind;

}  // namespace binding
