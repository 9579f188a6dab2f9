#include <loadcast/methods/tiny.hpp>

#include "engine_of.hpp"

namespace binding {

void name_tiny_fields(Fields& /*fields*/, loadcast::TinyOptions& /*options*/) {}

const EngineKind tiny_kind = EngineOf<loadcast::Tiny<float>, name_tiny_fields>::kind;

}  // namespace binding
