#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/evaluation/backtest.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// One method's backtest. All of it is borrowed.
template <Real T>
struct ReportEntry {
  std::string_view name;
  const Backtest<T>* backtest = nullptr;
  std::span<const std::string_view> members{};  ///< The Forecaster's `member_names()`.
};

/// Whatever these hold is shown as text.
struct ReportOptions {
  std::string title = "Backtest";
  std::string unit{};                ///< Of the load, such as "kW".
  std::vector<std::string> notes{};  ///< On the data, such as those of the CSV reader.
};

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
