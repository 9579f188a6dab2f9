#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <loadcast/core/arena.hpp>
#include <loadcast/time/detail/calendar.hpp>
#include <loadcast/time/regions.hpp>
#include <vector>

namespace {

using namespace loadcast;
using namespace std::chrono;
using detail::Calendar;

/// Its sources are gone when it returns.
Result<Calendar> example(Memory& memory, std::size_t* needed = nullptr) {
  const std::vector<ZoneTransition> table{{Instant{}, 3h}, {sys_days{2020y / 1 / 1}, 1h}};
  const std::vector dates{Date{2024y / 8 / 7}, Date{2024y / 2 / 7}};
  const Zone zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3")->with_transitions(table);
  const Holidays holidays = holidays::netherlands.with_dates(dates).with_weekend({Friday});
  if (needed != nullptr) {
    *needed = Calendar::memory_needed(zone, holidays);
  }
  return Calendar::create(zone, holidays, memory);
}

std::vector<std::byte> bytes_of(Calendar calendar) {
  std::vector<std::byte> file;
  const auto sink = [&](std::span<const std::byte> bytes) {
    file.insert(file.end(), bytes.begin(), bytes.end());
    return true;
  };
  Archive saving{Sink(sink)};
  saving(calendar);
  return file;
}

void check_example(const Calendar& calendar) {
  CHECK(calendar.zone().offset(sys_days{2019y / 7 / 1}) == 3h);
  CHECK(calendar.zone().offset(sys_days{2024y / 7 / 1}) == 2h);
  CHECK(calendar.holidays().is_holiday(Date{2024y / 2 / 7}));
  CHECK(calendar.holidays().is_holiday(Date{2025y / 4 / 26}));
  CHECK_FALSE(calendar.holidays().is_holiday(Date{2025y / 4 / 27}));
  CHECK_FALSE(calendar.holidays().is_holiday(Date{2026y / 5 / 5}));
  CHECK(calendar.holidays().is_bridge_day(Date{2024y / 8 / 8}));
}

TEST_CASE("a calendar owns its tables, in the memory that it states") {
  std::size_t needed = 0;
  REQUIRE(example(heap(), &needed));
  alignas(Memory::alignment) std::array<std::byte, 1024> buffer{};
  Arena small({buffer.data(), needed - 1});
  CHECK(example(small).error().code == ErrorCode::out_of_memory);
  Arena arena({buffer.data(), needed});
  Result<Calendar> made = example(arena);
  REQUIRE(made);
  check_example(*std::move(made));
}

TEST_CASE("a region's tables and weekend are saved") {
  const std::vector<std::byte> file = bytes_of(*Calendar::create({}, holidays::saudi_arabia, heap()));
  Calendar loaded;
  Archive loading(file, {});
  loading(loaded);
  REQUIRE(loading.ok());
  CHECK(std::ranges::equal(loaded.holidays().rules(), holidays::saudi_arabia.rules()));
  CHECK(loaded.holidays().last_year() == 2035);
  CHECK(loaded.holidays().is_holiday(Date{2025y / 3 / 31}));
  CHECK(loaded.holidays().day_type(Date{2025y / 1 / 3}) == DayType::weekend);
}

TEST_CASE("a calendar is saved, and any damage is refused or harmless") {
  std::vector<std::byte> file = bytes_of(*example(heap()));
  Calendar loaded;
  Archive whole(file, {});
  whole(loaded);
  REQUIRE(whole.ok());
  check_example(loaded);

  int refused = 0;
  for (std::byte& byte : file) {
    for (const std::byte flip : {std::byte{0x01}, std::byte{0x7e}, std::byte{0x80}}) {
      byte ^= flip;
      Archive damaged(file, {});
      damaged(loaded);
      byte ^= flip;
      refused += damaged.ok() ? 0 : 1;
      const LocalTime noon = Date{2024y / 7 / 1} + 12h;
      CHECK(abs(loaded.zone().to_instant(noon).time_since_epoch() - noon.time_since_epoch()) < 26h);
      CHECK(loaded.holidays().validate());
    }
  }
  CHECK(refused > 100);
}

}  // namespace
