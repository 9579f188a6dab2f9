#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <loadcast/io/holiday_file.hpp>

#include "properties.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace loadcast;
  static const Zone zone = *Zone::parse("NZST-12NZDT,M9.5.0,M4.1.0/3");
  // An early last year keeps most runs short. One input in eight goes to the calendar's end.
  const int last_year = size % 8 == 0 ? 9999 : 2027;
  const auto file = io::parse_holidays({reinterpret_cast<const char*>(data), size}, zone, last_year);
  if (!file) {
    fuzz::require(!file.error().message.empty() && std::ranges::none_of(file.error().message, io::detail::is_control));
    return 0;
  }
  const auto& dates = file->dates;
  fuzz::require(Holidays{}.with_dates(dates).validate().has_value());
  fuzz::require(std::ranges::adjacent_find(dates, std::greater_equal{}) == dates.end());
  fuzz::require(dates.empty() ? !file->notes.empty()
                              : dates.front() >= detail::first_date && dates.back() <= detail::last_date);
  return 0;
}
