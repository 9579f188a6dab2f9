#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/findings.hpp>

bool has_changed(const loadcast::Findings& findings, const loadcast::Quality& quality) {
  return findings.count(loadcast::Fault::changed) > 0 && quality.changed_at.has_value();
}
