#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

// The cantons, each with the days that its law names and those on which nearly all of it closes anyway.
namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

inline constexpr Rule saint_berchtold = on(1, 2);
/// It lapses where it would make a third day off in a row.
inline constexpr Rule lapsing_saint_stephen = boxing_day.move(Tuesday, -1).move(Saturday, -1);
inline constexpr List catholic_feasts{corpus_christi, assumption, all_saints, immaculate_conception};

inline constexpr List ch{new_year, ascension, on(8, 1), christmas};
inline constexpr auto ch_mondays = with(ch, {easter_monday, whit_monday});
inline constexpr auto ch_gr = with(ch_mondays, {good_friday, boxing_day});
inline constexpr auto ch_be = with(ch_gr, {saint_berchtold});
inline constexpr auto ch_zh = with(ch_gr, {may_day});
inline constexpr auto ch_tg = with(ch_be, {may_day});
inline constexpr auto ch_sg = with(ch_be, {all_saints});
inline constexpr auto ch_lu = join(ch_be, catholic_feasts);

inline constexpr auto ch_ag = with(ch_lu, {may_day});
inline constexpr auto ch_ar = with(ch_mondays, {good_friday, lapsing_saint_stephen});
inline constexpr auto ch_ai = join(ch_ar, catholic_feasts);
inline constexpr auto ch_ge = with(ch_mondays, {good_friday, Rule::nth_weekday(1, Sunday, 9).plus(4), new_years_eve});
// The Näfels procession is on the first Thursday of April, or a week later where that is in Holy Week.
inline constexpr auto ch_gl =
    join(ch_sg, yearly({2015'04'09, 2016'04'07, 2017'04'06, 2018'04'05, 2019'04'04, 2020'04'02, 2021'04'08,
                        2022'04'07, 2023'04'13, 2024'04'04, 2025'04'03, 2026'04'09, 2027'04'01, 2028'04'06,
                        2029'04'05, 2030'04'04, 2031'04'03, 2032'04'01, 2033'04'07, 2034'04'13, 2035'04'05}));
inline constexpr auto ch_ju =
    with(ch_mondays, {saint_berchtold, good_friday, may_day, corpus_christi, on(6, 23), assumption, all_saints});
inline constexpr List ch_ne{
    monday_if_sunday(new_year), on(3, 1), good_friday, may_day, ascension, corpus_christi, on(8, 1),
    monday_if_sunday(christmas)};
inline constexpr auto ch_nw = with(ch_lu, {saint_joseph});
inline constexpr auto ch_ow = with(ch_lu, {on(9, 25)});
inline constexpr auto ch_so = with(ch, {saint_berchtold, good_friday});
inline constexpr auto ch_sz = join(with(ch_gr, {epiphany, saint_joseph}), catholic_feasts);
inline constexpr auto ch_ti =
    join(with(ch_mondays, {epiphany, saint_joseph, may_day, on(6, 29), boxing_day}), catholic_feasts);
inline constexpr auto ch_ur = with(ch_ai, {epiphany, saint_joseph});
inline constexpr auto ch_vd = with(ch_mondays, {saint_berchtold, good_friday, Rule::nth_weekday(3, Sunday, 9).plus(1)});
inline constexpr auto ch_vs = join(with(ch_mondays, {saint_berchtold, saint_joseph, boxing_day}), catholic_feasts);

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
