#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/read_csv.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "properties.hpp"
#include "tool/containers/containers.hpp"

namespace {

using namespace loadcast;

/// The options that two bytes choose. "@@" chooses none, and a digit first makes the file one of weather.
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

/// A zip archive's checksums would stop most changes, so a workbook may also come as "\fNAME\nTEXT" for each part.
io::Result<tool::containers::Tables> tables_in(std::string_view bytes) {
  if (!bytes.starts_with('\f')) {
    return tool::containers::unpack(bytes);
  }
  return tool::containers::workbook_tables([&](const std::string& name, tool::containers::Take take) -> io::Status {
    const std::size_t at = bytes.find('\f' + name + '\n');
    if (at == std::string_view::npos) {
      return io::Error{ErrorCode::not_found, "no such part"};
    }
    std::string_view rest = bytes.substr(at + name.size() + 2);
    return take(io::detail::take_until(rest, '\f'));
  });
}

/// As the tool reads a file of load, or of weather for two hours of load.
io::Result<io::Series> read_any(std::string_view bytes, const io::ReadOptions& options, bool weather) {
  const auto read = [&](std::string_view text) -> io::Result<io::Series> {
    if (!weather) {
      return io::read_csv(std::as_bytes(std::span(text)), options);
    }
    constexpr Instant first = std::chrono::sys_days(std::chrono::year(2025) / 2 / 3);
    constexpr std::chrono::hours step(1);
    io::Series series{.step = step, .times = {first, first + step}, .load = {1, 2}};
    LOADCAST_TRY(io::add_weather(series, std::as_bytes(std::span(text)), options));
    return series;
  };
  const auto tables = tables_in(bytes);
  LOADCAST_TRY(tables);
  return tables->empty() ? read(bytes) : tool::containers::read_best(*tables, {.weather = weather}, read);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) {
    return 0;
  }
  const auto series = read_any({reinterpret_cast<const char*>(data) + 2, size - 2}, options_from(data[0], data[1]),
                               (data[0] & 0x40U) == 0);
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
