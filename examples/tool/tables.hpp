#pragma once

#include <cstdio>
#include <loadcast/io/report.hpp>
#include <span>

namespace tool {

/// Prints each method's errors by lead, its members' beside them, and a comparison if there are several methods.
void print_scores(std::FILE* out, std::span<const loadcast::io::ReportEntry<float>> entries,
                  const loadcast::Grid& grid);

}  // namespace tool
