#pragma once

#include <cstddef>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/time_cell.hpp>
#include <optional>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// `parse_stamp` for the cells of a column. In a long file nearly every cell differs from the one above it in the
/// figures of its clock alone, whatever the format, so only those are read. It borrows the cells.
class StampReader {
 public:
  explicit StampReader(bool dash_is_range = false) noexcept : dash_is_range_(dash_is_range) {}

  /// The result lasts until the next call.
  const std::optional<Stamp>& read(std::string_view cell) {
    if (cell.size() == parsed_.size() && clock_size_ > 0) {
      const int seconds = plain_seconds(cell.data() + clock_start_);
      const std::size_t end = clock_start_ + clock_size_;
      const auto same = [&](std::size_t first, std::size_t count) {
        return same_text({cell.data() + first, count}, {parsed_.data() + first, count});
      };
      if (seconds >= 0 && same(0, same_until_) && same(end, cell.size() - end)) {
        stamp_->time = seconds + shift_;
        return stamp_;
      }
    }
    if (clock_size_ > 0 || !same_text(cell, parsed_)) {
      parse(cell);
    }
    return stamp_;
  }

 private:
  LOADCAST_NOINLINE void parse(std::string_view cell) {
    StampParser parser(cell, dash_is_range_);
    stamp_ = parser.parse();
    parsed_ = cell;
    clock_size_ = 0;
    const std::string_view clock = parser.clock();
    const std::size_t colon = clock.find(':');
    if (!stamp_ || (colon != 1 && colon != 2)) {
      return;
    }
    const std::size_t rest = clock.size() - colon;  // Of ":30", ":30:05" or ":30:05.25".
    hour_size_ = colon;
    clock_size_ = rest == 3 || rest >= 6 ? clock.size() : 0;
    const int seconds = clock_size_ > 0 ? plain_seconds(&clock.front()) : -1;
    if (seconds < 0) {
      clock_size_ = 0;
      return;
    }
    clock_start_ = static_cast<std::size_t>(clock.data() - cell.data());
    const bool twelve_hours = cell.find_first_of("aApP", clock_start_) != std::string_view::npos;
    same_until_ = clock_start_ + (twelve_hours ? hour_size_ : 0);
    shift_ = stamp_->time.value_or(0) - seconds;
  }

  /// The time of day, if `clock` has the form of the parsed one and its fields are in their usual range. Else -1.
  int plain_seconds(const char* clock) const noexcept {
    bool plain = true;
    const auto digit = [&](char figure, unsigned most) {
      const auto value = static_cast<unsigned char>(figure - '0');
      plain &= value <= most;
      return int{value};
    };
    const auto field = [&](const char* at) {
      plain &= at[0] == ':';
      const int tens = digit(at[1], 5);
      return (10 * tens) + digit(at[2], 9);
    };
    const char* const rest = clock + hour_size_;
    const std::size_t size = clock_size_ - hour_size_;
    int hour = hour_size_ > 1 ? 10 * digit(clock[0], 2) : 0;
    hour += digit(rest[-1], 9);
    int seconds = (3600 * hour) + (60 * field(rest));
    seconds += size > 3 ? field(rest + 3) : 0;
    if (size > 6) {
      plain &= size > 7 && (rest[6] == '.' || rest[6] == ',');
      for (std::size_t at = 7; at < size; ++at) {
        seconds += digit(rest[at], 9) >= 5 && at == 7 ? 1 : 0;
      }
    }
    return plain && hour < 24 ? seconds : -1;
  }

  bool dash_is_range_;
  std::optional<Stamp> stamp_;
  std::string_view parsed_;  // The last cell that was parsed whole.
  std::size_t clock_start_ = 0;
  std::size_t clock_size_ = 0;  // Zero unless its clock is plain.
  std::size_t hour_size_ = 0;
  std::size_t same_until_ = 0;  // Where the figures that may change begin. Before AM or PM, the hour may not.
  int shift_ = 0;               // What AM or PM adds.
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
