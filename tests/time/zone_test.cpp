#include <doctest/doctest.h>

#include <cstdlib>
#include <ctime>
#include <fstream>
#include <loadcast/io/zone_database.hpp>
#include <loadcast/time/zone.hpp>
#include <sstream>
#include <string>
#include <vector>

namespace {

using namespace loadcast;
using namespace std::chrono;

constexpr Zone berlin = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
const std::string database = "/usr/share/zoneinfo";

/// Sets the C library's zone for as long as it lives.
class SystemClock {
 public:
  explicit SystemClock(const std::string& name) {
    setenv("TZ", name.c_str(), 1);
    tzset();
  }
  SystemClock(const SystemClock&) = delete;
  SystemClock& operator=(const SystemClock&) = delete;
  ~SystemClock() {
    unsetenv("TZ");
    tzset();
  }

  static Duration offset(Instant instant) {
    const auto seconds = static_cast<std::time_t>(instant.time_since_epoch().count());
    std::tm fields{};
    localtime_r(&seconds, &fields);
    return Duration{fields.tm_gmtoff};
  }
};

bool converts_back(const Zone& zone, Instant instant) {
  const Instant early = zone.to_instant(zone.to_local(instant));
  const Instant late = zone.to_instant(zone.to_local(instant), Choose::later);
  return early <= late && (early == instant || late == instant);
}

/// Counts disagreements with the C library: every few weeks, and to the second wherever its offset changes.
int disagreements(const Zone& zone, const std::string& name, year first) {
  const SystemClock system(name);
  constexpr Duration stride = days{23} + 5h;
  const Instant end = sys_days{(sizeof(std::time_t) < 8 ? 2037y : 2050y) / 1 / 1};
  int count = 0;
  const auto compare = [&](Instant at) {
    count += zone.offset(at) == SystemClock::offset(at) && converts_back(zone, at) ? 0 : 1;
  };
  for (Instant time = sys_days{first / 1 / 2}; time < end; time += stride) {
    compare(time);
    const Duration offset = SystemClock::offset(time);
    Instant before = time;
    Instant after = time + stride;
    if (SystemClock::offset(after) != offset) {
      while (after - before > 1s) {
        const Instant middle = before + ((after - before) / 2);
        (SystemClock::offset(middle) == offset ? before : after) = middle;
      }
      compare(before);
      compare(after);
    }
  }
  return count;
}

TEST_CASE("every zone of the system's database agrees with the C library from 1970 to 2049") {
  std::ifstream index(database + "/tzdata.zi");
  REQUIRE_MESSAGE(index.is_open(), "install the tzdata package");
  int zones = 0;
  for (std::string line; std::getline(index, line);) {
    std::string kind;
    std::string name;
    std::istringstream(line) >> kind >> name;
    if (kind == "Z") {
      CAPTURE(name);
      const auto zone = io::load_zone(name, database);
      REQUIRE(zone);
      CHECK(disagreements(*zone, name, 1970y) == 0);
      ++zones;
    }
  }
  CHECK(zones > 300);
}

TEST_CASE("the built-in zones agree with the C library from 2000 to 2049") {
  std::ifstream index(database + "/tzdata.zi");
  std::string line;
  REQUIRE(std::getline(index, line));
  const bool same_release = line.ends_with(io::detail::zone_table_release);
  int zones = 0;
  int differing = 0;
  while (std::getline(index, line)) {
    std::string kind;
    std::string name;
    std::istringstream words(line);
    words >> kind >> name;
    if (kind == "Z" || (kind == "L" && words >> name)) {
      const auto file = io::detail::built_in_zone(name);
      if (!file || disagreements(file->rule.with_transitions(file->transitions).value(), name, 2000y) > 0) {
        MESSAGE(name, " differs from the system's zone: if that is newer, run cmake/zone_table.py");
        ++differing;
      }
      ++zones;
    }
  }
  CHECK(zones > 400);
  CHECK(differing <= (same_release ? 0 : zones / 20));  // Laws change between releases.
}

TEST_CASE("names are found without a database, unless a folder is given") {
  setenv("TZDIR", "/no/such/folder", 1);
  const auto amsterdam = io::load_zone("Europe/Amsterdam");
  const auto mexico = io::load_zone("America/Mexico_City");  // It gave up summer time in 2022.
  const auto part_of_a_name = io::load_zone("Europe/Amster");
  unsetenv("TZDIR");
  REQUIRE((amsterdam && mexico));
  CHECK(amsterdam->zone() == berlin);
  CHECK(mexico->zone().offset(sys_days{2022y / 7 / 1}) == -5h);
  CHECK(mexico->zone().offset(sys_days{2023y / 7 / 1}) == -6h);
  CHECK_FALSE(part_of_a_name);
  CHECK(io::load_zone("Europe/Amsterdam", "/no/such/folder").error().message.find("in /no/such") != std::string::npos);
}

TEST_CASE("TZ rules agree with the C library") {
  for (const std::string rule :
       {"CET-1CEST,M3.5.0,M10.5.0/3", "AEST-10AEDT,M10.1.0,M4.1.0/3", "<+1245>-12:45<+1345>,M9.5.0/2:45,M4.1.0/3:45",
        "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0", "IST-1GMT0,M10.5.0,M3.5.0/1", "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
        "IST-2IDT,M3.4.4/26,M10.5.0", "IST-5:30", "AAA+3:04:05BBB,J60/0,J300", "AAA3BBB,59,299/1:02:03",
        "AAA3BBB,M2.5.4,M12.5.0/-100"}) {
    CAPTURE(rule);
    const auto zone = Zone::parse(rule);
    REQUIRE(zone);
    CHECK(disagreements(*zone, rule, 2000y) == 0);
  }
  const Zone always_summer = *Zone::parse("EST5EDT,0/0,J365/25");
  for (Instant time = sys_days{2024y / 12 / 31}; time < sys_days{2025y / 1 / 2}; time += 30min) {
    CHECK(always_summer.offset(time) == -4h);
  }
}

TEST_CASE("what is no TZ rule is refused") {
  for (const char* rule :
       {"", "CET", "C-1", "Europe/Berlin", "CET-1CEST", "CET-25", "CET-1:60", "<+01-1", "CET-1CEST,M3.5.0",
        "CET-1CEST,M13.5.0,M10.5.0", "CET-1CEST,M3.0.0,M10.5.0", "CET-1CEST,M3.5.7,M10.5.0", "CET-1CEST,J0,J100",
        "CET-1CEST,M3.5.0/168,M10.5.0", "CET-1CEST,M3.5.0,M10.5.0 ", "CET-99999999999999999999"}) {
    CHECK_MESSAGE(!Zone::parse(rule), rule);
  }
}

TEST_CASE("skipped and repeated times") {
  const Date spring{2024y / 3 / 31};
  const Date autumn{2024y / 10 / 27};
  CHECK(berlin.to_instant(spring + days{1}) - berlin.to_instant(spring) == 23h);
  CHECK(berlin.to_instant(autumn + days{1}) - berlin.to_instant(autumn) == 25h);
  for (const Choose choose : {Choose::earlier, Choose::later}) {
    CHECK(berlin.to_instant(spring + 150min, choose) == sys_days{2024y / 3 / 31} + 1h);
  }
  CHECK(berlin.to_instant(autumn + 150min) == sys_days{2024y / 10 / 27} + 30min);
  CHECK(berlin.to_instant(autumn + 150min, Choose::later) == sys_days{2024y / 10 / 27} + 90min);
  CHECK(berlin.date(sys_days{2024y / 6 / 1} + 22h) == Date{2024y / 6 / 2});

  const auto samoa = io::load_zone("Pacific/Apia");  // It had no 30 December 2011.
  REQUIRE(samoa);
  CHECK(samoa->zone().to_instant(Date{2011y / 12 / 30} + 12h) == samoa->zone().to_instant(Date{2011y / 12 / 31}));
  CHECK(berlin.offset(Instant::max()) == 1h);
  CHECK(berlin.offset(Instant::min()) == 1h);
}

TEST_CASE("a table of transitions is checked") {
  std::vector<ZoneTransition> table{{Instant{100s}, 1h}, {Instant{200s}, 2h}, {Instant{300s}, 0h}};
  const Zone zone = *Zone{}.with_transitions(table);
  CHECK(zone.offset(Instant{0s}) == 1h);
  CHECK(zone.offset(Instant{200s}) == 2h);
  CHECK(zone.offset(Instant{300s}) == 0h);
  table[1].at = table[0].at;
  CHECK_FALSE(Zone{}.with_transitions(table));
  CHECK_FALSE(Zone::fixed(26h));
}

TEST_CASE("load_zone takes names, rules and offsets") {
  const auto offset_of = [](const char* name, Instant time) {
    const auto zone = io::load_zone(name);
    REQUIRE_MESSAGE(zone, name);
    return zone->zone().offset(time);
  };
  CHECK(offset_of("Africa/Casablanca", sys_days{2024y / 3 / 20}) == 0h);  // Ramadan.
  CHECK(offset_of("Africa/Casablanca", sys_days{2024y / 5 / 20}) == 1h);
  CHECK(offset_of("Asia/Kathmandu", sys_days{2024y / 1 / 1}) == 5h + 45min);
  CHECK(offset_of("CET-1CEST,M3.5.0,M10.5.0/3", sys_days{2024y / 7 / 1}) == 2h);
  CHECK(offset_of("+05:30", {}) == 330min);
  CHECK(offset_of("-08:00", {}) == -8h);
  CHECK(io::load_zone("UTC", "no/such/folder"));
  static_assert(Zone::parse("UTC").value() == Zone{});
  CHECK(io::load_zone("GMT+0BST-1,M3.5.0/01:00:00,M10.5.0/02:00:00").has_value());
  for (const char* name : {"", "Europe", "Europe/Atlantis", "Europe/../UTC", "UTC+1", "+99", "leapseconds"}) {
    CHECK_MESSAGE(!io::load_zone(name), name);
  }
}

TEST_CASE("transitions that the rule repeats are not kept") {
  const auto zone = io::load_zone("Europe/Berlin");
  REQUIRE(zone);
  CHECK(zone->zone().transitions().back().at < sys_days{1997y / 1 / 1});
}

TEST_CASE("a TZif file that is cut short anywhere is refused") {
  const auto file = io::detail::file_bytes(database + "/Europe/Dublin", 1U << 20U);
  REQUIRE(file);
  const auto bytes = std::as_bytes(std::span(*file));
  CHECK(io::parse_tzif(bytes));
  std::size_t accepted = 0;
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    accepted += io::parse_tzif(bytes.first(size)) ? 1U : 0U;
  }
  CHECK(accepted == 0);
}

}  // namespace
