#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/memory.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/time/holidays.hpp>
#include <loadcast/time/zone.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A zone and holidays that own their tables. Moving it leaves the tables in place, so copies of both stay valid.
class Calendar {
 public:
  static constexpr std::size_t memory_needed(const Zone& zone, const Holidays& holidays) noexcept {
    return bytes_for<ZoneTransition>(zone.transitions().size()) + bytes_for<HolidayRule>(holidays.rules().size()) +
           bytes_for<Date>(holidays.dates().size());
  }

  LOADCAST_COLD static Result<Calendar> create(const Zone& zone, const Holidays& holidays, Memory& memory) noexcept {
    Calendar calendar;
    calendar.zone_ = zone;
    calendar.holidays_ = holidays;
    LOADCAST_TRY(holidays.validate());
    LOADCAST_TRY(calendar.transitions_.assign(memory, zone.transitions()));
    LOADCAST_TRY(calendar.rules_.assign(memory, holidays.rules()));
    LOADCAST_TRY(calendar.dates_.assign(memory, holidays.dates()));
    LOADCAST_TRY(calendar.point_at_tables());
    return calendar;
  }

  /// Moves the tables that lie in `buffer` to its end, from where `create` can copy them to an Arena at its start.
  /// Without room for both copies it changes nothing.
  LOADCAST_COLD static Status set_aside(Zone& zone, Holidays& holidays, std::span<std::byte> buffer) noexcept {
    using Bytes = std::span<const std::byte>;
    const auto start = reinterpret_cast<std::uintptr_t>(buffer.data());
    const auto end_of = [](Bytes table) { return reinterpret_cast<std::uintptr_t>(table.data()) + table.size(); };
    const bool roomy = buffer.size() >= (2 * memory_needed(zone, holidays)) + (3 * Memory::alignment);
    std::array tables{std::as_bytes(zone.transitions_), std::as_bytes(holidays.rules_), std::as_bytes(holidays.dates_)};
    for (;;) {
      Bytes* last = nullptr;  // It goes first, so that none lands on another.
      for (Bytes& table : tables) {
        if (overlap(table, buffer) && (last == nullptr || end_of(table) > end_of(*last))) {
          last = &table;
        }
      }
      if (last == nullptr) {
        break;
      }
      if (!roomy || end_of(*last) - start > buffer.size()) {
        return out_of_memory;
      }
      const std::size_t below = buffer.size() - last->size();
      const std::size_t at = below - ((start + below) % alignof(ZoneTransition));
      std::memmove(&buffer[at], last->data(), last->size());
      *last = buffer.subspan(at, last->size());
      buffer = buffer.first(at);
    }
    zone.transitions_ = {reinterpret_cast<const ZoneTransition*>(tables[0].data()), zone.transitions_.size()};
    holidays.rules_ = {reinterpret_cast<const HolidayRule*>(tables[1].data()), holidays.rules_.size()};
    holidays.dates_ = {reinterpret_cast<const Date*>(tables[2].data()), holidays.dates_.size()};
    return {};
  }

  const Zone& zone() const noexcept { return zone_; }
  const Holidays& holidays() const noexcept { return holidays_; }

  void archive(Archive& archive) noexcept {
    archive(zone_.rule_.standard, zone_.rule_.summer);
    for (ClockChange* change : {&zone_.rule_.start, &zone_.rule_.end}) {
      archive(change->form, change->month, change->week, change->day, change->time);
    }
    for (ZoneTransition& transition : sized(archive, transitions_, Zone::max_transitions)) {
      archive(transition.at, transition.offset);
    }
    for (HolidayRule& rule : sized(archive, rules_, Holidays::max_rules)) {
      archive(rule.first_year_, rule.last_year_, rule.anchor_, rule.month_, rule.day_, rule.weekday_, rule.offset_,
              rule.period_, rule.moves_, rule.shifts_);
    }
    archive(sized(archive, dates_, Holidays::max_dates), holidays_.weekend_);
    if (archive.loading() && !archive.check(zone_.rule_.valid() && point_at_tables() && holidays_.validate())) {
      *this = Calendar{};
    }
  }

 private:
  /// Stores a table's size, and makes room for it when loading.
  template <class T>
  static std::span<T> sized(Archive& archive, Array<T>& table, std::size_t most) noexcept {
    std::size_t size = table.size();
    archive(size);
    if (archive.loading() && archive.check(size <= most && size <= archive.remaining())) {
      archive.adopt(table.allocate(archive.resources().memory(), size));
    }
    return table.span();
  }

  Status point_at_tables() noexcept {
    const Result<Zone> zone = zone_.with_transitions(transitions_.span());
    LOADCAST_TRY(zone);
    zone_ = *zone;
    holidays_ = holidays_.with_dates(dates_.span());
    holidays_.rules_ = rules_.span();
    return {};
  }

  Zone zone_;
  Holidays holidays_;
  Array<ZoneTransition> transitions_;
  Array<HolidayRule> rules_;
  Array<Date> dates_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
