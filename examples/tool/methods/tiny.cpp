#include <loadcast/methods/tiny.hpp>

#include "tool/add_method.hpp"

namespace tool::tiny {

void name_options(Settings& /*settings*/, loadcast::TinyOptions& /*options*/) {}

const bool added = add_method<loadcast::Tiny<float>, name_options>();

}  // namespace tool::tiny
