#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/time/holiday_rule.hpp>

// Each table is a constant of its own, so that a program holds only those it names.
namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

using Rule = HolidayRule;
using std::chrono::Friday, std::chrono::Monday, std::chrono::Saturday, std::chrono::Sunday, std::chrono::Thursday,
    std::chrono::Tuesday, std::chrono::Wednesday;

template <std::size_t Size, class... Rules>
constexpr std::array<Rule, Size + sizeof...(Rules)> join(const std::array<Rule, Size>& shared, Rules... own) noexcept {
  std::array<Rule, Size + sizeof...(Rules)> all{own...};
  std::copy(shared.begin(), shared.end(), all.begin() + sizeof...(Rules));
  return all;
}

constexpr Rule on(int month, int day) noexcept { return Rule::fixed(month, day); }
constexpr Rule or_monday(Rule rule) noexcept { return rule.substitute(Saturday, 2).substitute(Sunday, 1); }
constexpr Rule or_nearest_workday(Rule rule) noexcept { return rule.substitute(Saturday, -1).substitute(Sunday, 1); }
/// For two holidays in a row, which share Monday and Tuesday between them.
constexpr Rule or_two_days_on(Rule rule) noexcept { return rule.substitute(Saturday, 2).substitute(Sunday, 2); }

inline constexpr Rule new_year = on(1, 1);
inline constexpr Rule epiphany = on(1, 6);
inline constexpr Rule may_day = on(5, 1);
inline constexpr Rule assumption = on(8, 15);
inline constexpr Rule reformation = on(10, 31);
inline constexpr Rule all_saints = on(11, 1);
inline constexpr Rule immaculate_conception = on(12, 8);
inline constexpr Rule christmas = on(12, 25);
inline constexpr Rule boxing_day = on(12, 26);
inline constexpr Rule maundy_thursday = Rule::easter(-3);
inline constexpr Rule good_friday = Rule::easter(-2);
inline constexpr Rule easter = Rule::easter();
inline constexpr Rule easter_monday = Rule::easter(1);
inline constexpr Rule ascension = Rule::easter(39);
inline constexpr Rule pentecost = Rule::easter(49);
inline constexpr Rule whit_monday = Rule::easter(50);
inline constexpr Rule corpus_christi = Rule::easter(60);

inline constexpr std::array at{
    new_year,   epiphany,   easter_monday,         may_day,   ascension, whit_monday, corpus_christi, assumption,
    on(10, 26), all_saints, immaculate_conception, christmas, boxing_day};

inline constexpr std::array au_shared{good_friday, easter_monday, on(4, 25), Rule::once(2022, 9, 22)};
inline constexpr auto au = join(au_shared, new_year, on(1, 26), christmas, boxing_day);
inline constexpr auto au_south_east =
    join(au_shared, or_monday(new_year), on(1, 26).move(Saturday, 2).move(Sunday, 1), Rule::easter(-1),
         Rule::nth_weekday(2, Monday, 6), or_two_days_on(boxing_day));
inline constexpr auto au_nsw = join(au_south_east, easter, Rule::once(2026, 4, 27), Rule::once(2027, 4, 26),
                                    Rule::nth_weekday(1, Monday, 10), or_two_days_on(christmas));
// The government sets the Friday before the football final each year: later years follow its usual date.
inline constexpr Rule football_friday = Rule::last_weekday(Saturday, 9).plus(-1);
inline constexpr auto au_vic =
    join(au_south_east, easter.from(2016), Rule::nth_weekday(2, Monday, 3), Rule::once(2015, 10, 2),
         Rule::once(2016, 9, 30), football_friday.from(2017).until(2019), Rule::once(2020, 10, 23),
         football_friday.from(2021), Rule::nth_weekday(1, Tuesday, 11),
         christmas.move(Saturday, 2).move(Sunday, 2).until(2018), or_two_days_on(christmas).from(2019));

inline constexpr std::array be{new_year,    easter,    easter_monday, may_day,    ascension,  pentecost,
                               whit_monday, on(7, 21), assumption,    all_saints, on(11, 11), christmas};

inline constexpr std::array ch{new_year, ascension, on(8, 1), christmas};
inline constexpr auto ch_be = join(ch, on(1, 2), good_friday, easter_monday, whit_monday, boxing_day);
inline constexpr auto ch_zh = join(ch, good_friday, easter_monday, may_day, whit_monday, boxing_day);

inline constexpr std::array de{new_year,  good_friday, easter_monday, may_day,
                               ascension, whit_monday, on(10, 3),     Rule::once(2017, 10, 31),
                               christmas, boxing_day};
inline constexpr auto de_bb = join(de, easter, pentecost, reformation);
inline constexpr auto de_be =
    join(de, on(3, 8).from(2019), Rule::once(2020, 5, 8), Rule::once(2025, 5, 8), Rule::once(2028, 6, 17));
inline constexpr auto de_he = join(de, corpus_christi);
inline constexpr auto de_mv = join(de, on(3, 8).from(2023), reformation);
inline constexpr auto de_north = join(de, reformation.from(2018));
inline constexpr auto de_west = join(de_he, all_saints);
inline constexpr auto de_south = join(de_west, epiphany);
inline constexpr auto de_sl = join(de_west, assumption);
inline constexpr auto de_sn = join(de, reformation, Rule::weekday_from(Wednesday, 11, 16));
inline constexpr auto de_st = join(de, epiphany, reformation);
inline constexpr auto de_th = join(de, on(9, 20).from(2019), reformation);

inline constexpr std::array nordic{new_year,  good_friday, easter,    easter_monday,
                                   ascension, pentecost,   christmas, boxing_day};
inline constexpr auto dk = join(nordic, maundy_thursday, Rule::easter(26).until(2023), whit_monday);
inline constexpr auto no = join(nordic, maundy_thursday, may_day, on(5, 17), whit_monday);
inline constexpr auto se = join(nordic, epiphany, may_day, on(6, 6), Rule::weekday_from(Saturday, 6, 20),
                                Rule::weekday_from(Saturday, 10, 31));

inline constexpr std::array es{new_year,   epiphany,  good_friday,           may_day,  assumption, on(10, 12),
                               all_saints, on(12, 6), immaculate_conception, christmas};

inline constexpr std::array fr{new_year,  easter_monday, may_day,    on(5, 8),   ascension, whit_monday,
                               on(7, 14), assumption,    all_saints, on(11, 11), christmas};

inline constexpr Rule early_may = Rule::nth_weekday(1, Monday, 5);
inline constexpr Rule late_may = Rule::last_weekday(Monday, 5);
inline constexpr std::array gb{or_monday(new_year),       good_friday,
                               early_may.until(2019),     Rule::once(2020, 5, 8),
                               early_may.from(2021),      late_may.until(2021),
                               Rule::once(2022, 6, 2),    Rule::once(2022, 6, 3),
                               late_may.from(2023),       Rule::once(2022, 9, 19),
                               Rule::once(2023, 5, 8),    or_two_days_on(christmas),
                               or_two_days_on(boxing_day)};
inline constexpr auto gb_eng = join(gb, easter_monday, Rule::last_weekday(Monday, 8));
inline constexpr auto gb_nir = join(gb_eng, or_monday(on(3, 17)), or_monday(on(7, 12)));
inline constexpr auto gb_sct = join(gb, or_two_days_on(on(1, 2)).substitute(Monday, 1), Rule::once(2026, 6, 15),
                                    Rule::nth_weekday(1, Monday, 8), or_monday(on(11, 30)));

// May Day gives way to Easter by decree, so those years are listed.
inline constexpr std::array gr{new_year,
                               epiphany,
                               Rule::orthodox_easter(-48),
                               on(3, 25),
                               Rule::orthodox_easter(-2),
                               Rule::orthodox_easter(1),
                               may_day.until(2016),
                               or_monday(may_day).from(2017).until(2023),
                               or_monday(may_day).from(2025),
                               Rule::once(2021, 5, 4),
                               Rule::once(2024, 5, 7),
                               Rule::once(2027, 5, 4),
                               Rule::once(2032, 5, 4),
                               Rule::orthodox_easter(50),
                               assumption,
                               on(10, 28),
                               christmas,
                               boxing_day};

inline constexpr std::array it{new_year,
                               epiphany,
                               easter,
                               easter_monday,
                               on(4, 25),
                               may_day,
                               on(6, 2),
                               assumption,
                               on(10, 4).from(2026),
                               all_saints,
                               Rule::nth_weekday(1, Sunday, 11),
                               immaculate_conception,
                               christmas,
                               boxing_day};

inline constexpr std::array nl{new_year,
                               good_friday,
                               easter,
                               easter_monday,
                               on(4, 30).move(Sunday, -1).until(2013),
                               on(4, 27).move(Sunday, -1).from(2014),
                               on(5, 5).every(5),
                               ascension,
                               pentecost,
                               whit_monday,
                               christmas,
                               boxing_day};

inline constexpr std::array pl{new_year,
                               epiphany,
                               easter,
                               easter_monday,
                               may_day,
                               on(5, 3),
                               pentecost,
                               corpus_christi,
                               assumption,
                               all_saints,
                               on(11, 11),
                               Rule::once(2018, 11, 12),
                               on(12, 24).from(2025),
                               christmas,
                               boxing_day};

inline constexpr std::array pt{new_year,
                               good_friday,
                               easter,
                               on(4, 25),
                               may_day,
                               corpus_christi.from(2016),
                               on(6, 10),
                               assumption,
                               on(10, 5).from(2016),
                               all_saints.from(2016),
                               on(12, 1).from(2016),
                               immaculate_conception,
                               christmas};

inline constexpr std::array us{or_nearest_workday(new_year),
                               Rule::nth_weekday(3, Monday, 1),
                               Rule::nth_weekday(3, Monday, 2),
                               late_may,
                               or_nearest_workday(on(6, 19)).from(2021),
                               or_nearest_workday(on(7, 4)),
                               Rule::nth_weekday(1, Monday, 9),
                               Rule::nth_weekday(2, Monday, 10),
                               or_nearest_workday(on(11, 11)),
                               Rule::nth_weekday(4, Thursday, 11),
                               or_nearest_workday(christmas)};

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
