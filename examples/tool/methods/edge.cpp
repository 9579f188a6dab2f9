#include <loadcast/methods/edge.hpp>

#include "tool/add_method.hpp"
#include "tool/methods/edge_settings.hpp"

namespace tool::edge {

const bool added = add_method<loadcast::Edge<float>, name_edge_options>();

}  // namespace tool::edge
