#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/time/regions.hpp>
#include <string_view>

// All regions take tens of KiB of flash, so LOADCAST_IMPLEMENT_REGIONS may list the few that a product needs.
namespace loadcast::inline LOADCAST_ABI::detail::c {

#ifdef LOADCAST_IMPLEMENT_REGIONS
/// Takes the first code off a list. Empty at its end.
constexpr std::string_view next_code(std::string_view& list) noexcept {
  list.remove_prefix(std::min(list.find_first_not_of(", "), list.size()));
  const std::string_view code = list.substr(0, list.find_first_of(", "));
  list.remove_prefix(code.size());
  return code;
}

constexpr std::size_t count_codes(std::string_view list) noexcept {
  return next_code(list).empty() ? 0 : 1 + count_codes(list);
}

/// One that does not exist is left without a code.
inline constexpr auto listed_regions = [] {
  const auto all = region_table();
  std::string_view list = LOADCAST_IMPLEMENT_REGIONS;
  std::array<holidays::Region, count_codes(LOADCAST_IMPLEMENT_REGIONS)> listed{};
  for (holidays::Region& region : listed) {
    if (const holidays::Region* const found = find_region(all, next_code(list))) {
      region = *found;
    }
  }
  return listed;
}();
static_assert(std::ranges::none_of(listed_regions, [](const holidays::Region& region) { return region.code.empty(); }),
              "LOADCAST_IMPLEMENT_REGIONS has a code that no region has: list codes such as NL, US or DE-BY");

inline Result<Holidays> holidays_of(std::string_view code) noexcept {
  if (const holidays::Region* const region = find_region(listed_regions, code)) {
    return region->holidays;
  }
  return Error{ErrorCode::invalid_option, "this region is not compiled in: add its code to LOADCAST_IMPLEMENT_REGIONS"};
}
#else
inline Result<Holidays> holidays_of(std::string_view code) noexcept { return holidays::find(code); }
#endif

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
