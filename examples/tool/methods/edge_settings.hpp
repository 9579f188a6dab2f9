#pragma once

#include <loadcast/methods/edge_options.hpp>

#include "tool/settings.hpp"

namespace tool {

inline void name_edge_options(Settings& settings, loadcast::EdgeOptions& options) {
  settings("linear_half_life_days", options.linear_half_life_days);
  settings("adaptive_half_life_days", options.adaptive_half_life_days);
}

}  // namespace tool
