#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/read_csv.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "properties.hpp"

namespace {

using namespace loadcast;

/// The options that two bytes choose. "@@" chooses none.
io::ReadOptions options_from(unsigned first, unsigned second) {
  using namespace std::chrono_literals;
  constexpr std::array zones{"", "CET-1CEST,M3.5.0,M10.5.0/3", "<-04>4<-03>,M9.1.6/24,M4.1.6/24",
                             "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"};
  constexpr std::array<std::optional<Duration>, 4> steps{std::nullopt, 15min, 2h, 24h};
  io::ReadOptions options{.zone = zones[first & 3U], .step = steps[(first >> 2U) & 3U]};
  if ((first & 0x30U) != 0) {
    options.kind = static_cast<ReadingKind>(((first >> 4U) & 3U) - 1);
  }
  if ((first & 0x80U) != 0) {
    options.stamps = Stamps::end;
  }
  if ((second & 3U) != 0) {
    options.dates = static_cast<io::DateOrder>((second & 3U) - 1);
  }
  const auto list = [&](unsigned bit, const char* entry) {
    return (second & bit) != 0 ? std::vector<std::string>{entry} : std::vector<std::string>{};
  };
  options.load = list(4U, "2,3");
  options.minus = list(8U, "4");
  options.inputs = list(16U, "3");
  options.only = list(32U, "2=a");
  options.time = list(128U, "1,2,3");
  return options;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) {
    return 0;
  }
  const auto series = io::read_csv(std::as_bytes(std::span(data + 2, size - 2)), options_from(data[0], data[1]));
  if (!series) {
    fuzz::require(!series.error().message.empty() &&
                  std::ranges::none_of(series.error().message, io::detail::is_control));
    return 0;
  }
  fuzz::require(Site{.step = series->step, .horizon = series->step, .offset = series->offset}.validate().has_value());
  fuzz::require(std::ranges::is_sorted(series->times) && series->load.size() == series->times.size());
  fuzz::require(std::ranges::any_of(series->load, [](double load) { return is_finite(load); }));
  for (const io::Column& column : series->weather) {
    fuzz::require(column.values.size() == series->times.size());
  }
  return 0;
}
