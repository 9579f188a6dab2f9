#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/findings.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Findings with the means to add to them.
class FindingsLog : public Findings {
 public:
  /// A finding that `continues` the newest, and has its fault, only adds to that one's count.
  LOADCAST_NOINLINE void add(const Finding& finding, bool continues = false) noexcept {
    counts_[static_cast<std::size_t>(finding.fault)] += finding.count;
    if (Finding& last = newest_[(total_ - 1) % capacity]; continues && total_ > 0 && last.fault == finding.fault) {
      last.count += finding.count;
    } else {
      newest_[total_++ % capacity] = finding;
      latest_[static_cast<std::size_t>(finding.fault)] = finding.time;
    }
  }

  void archive(Archive& archive) noexcept {
    std::size_t kinds = fault_kinds;
    archive(kinds);
    if (archive.check(kinds <= fault_kinds)) {
      archive(std::span(counts_).first(kinds), std::span(latest_).first(kinds), total_, newest_);
      archive.check(std::ranges::all_of(latest_, in_calendar));
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
