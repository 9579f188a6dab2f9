#pragma once

#include <algorithm>
#include <array>
#include <loadcast/core/result.hpp>
#include <loadcast/time/detail/region_rules.hpp>
#include <loadcast/time/holidays.hpp>
#include <span>
#include <string_view>

/// Public holidays from 2015 on. A country with regions has only the days that all of them share.
namespace loadcast::inline LOADCAST_ABI::holidays {

inline constexpr Holidays austria{detail::region_rules::at};
inline constexpr Holidays australia{detail::region_rules::au};
inline constexpr Holidays new_south_wales{detail::region_rules::au_nsw};
inline constexpr Holidays victoria{detail::region_rules::au_vic};
inline constexpr Holidays belgium{detail::region_rules::be};
inline constexpr Holidays switzerland{detail::region_rules::ch};
inline constexpr Holidays bern{detail::region_rules::ch_be};
inline constexpr Holidays zurich{detail::region_rules::ch_zh};
inline constexpr Holidays germany{detail::region_rules::de};
inline constexpr Holidays brandenburg{detail::region_rules::de_bb};
inline constexpr Holidays berlin{detail::region_rules::de_be};
inline constexpr Holidays baden_wuerttemberg{detail::region_rules::de_south};
inline constexpr Holidays bavaria{detail::region_rules::de_south};
inline constexpr Holidays bremen{detail::region_rules::de_north};
inline constexpr Holidays hesse{detail::region_rules::de_he};
inline constexpr Holidays hamburg{detail::region_rules::de_north};
inline constexpr Holidays mecklenburg_vorpommern{detail::region_rules::de_mv};
inline constexpr Holidays lower_saxony{detail::region_rules::de_north};
inline constexpr Holidays north_rhine_westphalia{detail::region_rules::de_west};
inline constexpr Holidays rhineland_palatinate{detail::region_rules::de_west};
inline constexpr Holidays schleswig_holstein{detail::region_rules::de_north};
inline constexpr Holidays saarland{detail::region_rules::de_sl};
inline constexpr Holidays saxony{detail::region_rules::de_sn};
inline constexpr Holidays saxony_anhalt{detail::region_rules::de_st};
inline constexpr Holidays thuringia{detail::region_rules::de_th};
inline constexpr Holidays denmark{detail::region_rules::dk};
inline constexpr Holidays spain{detail::region_rules::es};
inline constexpr Holidays france{detail::region_rules::fr};
inline constexpr Holidays united_kingdom{detail::region_rules::gb};
inline constexpr Holidays england{detail::region_rules::gb_eng};
inline constexpr Holidays northern_ireland{detail::region_rules::gb_nir};
inline constexpr Holidays scotland{detail::region_rules::gb_sct};
inline constexpr Holidays wales{detail::region_rules::gb_eng};
inline constexpr Holidays greece{detail::region_rules::gr};
inline constexpr Holidays italy{detail::region_rules::it};
inline constexpr Holidays netherlands{detail::region_rules::nl};
inline constexpr Holidays norway{detail::region_rules::no};
inline constexpr Holidays poland{detail::region_rules::pl};
inline constexpr Holidays portugal{detail::region_rules::pt};
inline constexpr Holidays sweden{detail::region_rules::se};
inline constexpr Holidays united_states{detail::region_rules::us};

struct Region {
  std::string_view code;  ///< As in ISO 3166.
  Holidays holidays;
};

/// Every region above. This and `find` link all their rules into the program.
inline std::span<const Region> all() noexcept {
  static constexpr auto table = std::to_array<Region>({
      {"AT", austria},
      {"AU", australia},
      {"AU-NSW", new_south_wales},
      {"AU-VIC", victoria},
      {"BE", belgium},
      {"CH", switzerland},
      {"CH-BE", bern},
      {"CH-ZH", zurich},
      {"DE", germany},
      {"DE-BB", brandenburg},
      {"DE-BE", berlin},
      {"DE-BW", baden_wuerttemberg},
      {"DE-BY", bavaria},
      {"DE-HB", bremen},
      {"DE-HE", hesse},
      {"DE-HH", hamburg},
      {"DE-MV", mecklenburg_vorpommern},
      {"DE-NI", lower_saxony},
      {"DE-NW", north_rhine_westphalia},
      {"DE-RP", rhineland_palatinate},
      {"DE-SH", schleswig_holstein},
      {"DE-SL", saarland},
      {"DE-SN", saxony},
      {"DE-ST", saxony_anhalt},
      {"DE-TH", thuringia},
      {"DK", denmark},
      {"ES", spain},
      {"FR", france},
      {"GB", united_kingdom},
      {"GB-ENG", england},
      {"GB-NIR", northern_ireland},
      {"GB-SCT", scotland},
      {"GB-WLS", wales},
      {"GR", greece},
      {"IT", italy},
      {"NL", netherlands},
      {"NO", norway},
      {"PL", poland},
      {"PT", portugal},
      {"SE", sweden},
      {"US", united_states},
  });
  return table;
}

/// The region with a code such as "NL" or "DE-BY", in any letter case.
inline Result<Holidays> find(std::string_view code) noexcept {
  const auto same = [](char given, char known) {
    return given == known || (known >= 'A' && given == known + 'a' - 'A');
  };
  for (const Region& region : all()) {
    if (std::equal(code.begin(), code.end(), region.code.begin(), region.code.end(), same)) {
      return region.holidays;
    }
  }
  return Error{ErrorCode::invalid_option,
               "no region has this code: give one such as NL, US, GB-ENG or DE-BY, or the site's own dates"};
}

}  // namespace loadcast::inline LOADCAST_ABI::holidays
