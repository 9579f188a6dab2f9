#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/detail/report/page.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/report_options.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// One HTML page that works offline and stays under 3 MB. It compares up to 16 backtests of `site` with the same
/// origins, and shows the best in detail.
template <Real T>
Result<std::string> render_report(const Site& site, std::span<const ReportEntry<T>> entries,
                                  const ReportOptions& options = {}) {
  if (entries.empty() || entries.size() > 16 || !site.validate()) {
    return Error{ErrorCode::invalid_option, "a report needs a valid site and from 1 to 16 backtests"};
  }
  const auto layout = [](const Backtest<T>& backtest) {
    return std::array{backtest.origin(0), backtest.origin(1), backtest.origin(backtest.origins())};
  };
  std::vector<Scores> scores;
  for (const ReportEntry<T>& entry : entries) {
    if (entry.backtest == nullptr || entry.members.size() < entry.backtest->members() ||
        entry.backtest->steps() != site.horizon_steps() || layout(*entry.backtest) != layout(*entries[0].backtest)) {
      return Error{ErrorCode::size_mismatch,
                   "give backtests of this site with the same origins, and a name for each of their members"};
    }
    const auto scored = score(*entry.backtest);
    if (!scored) {
      return Error{scored.error().code, scored.error().message};
    }
    scores.push_back(*scored);
  }
  return detail::ReportPage<T>(site, entries, std::move(scores), options).html();
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
