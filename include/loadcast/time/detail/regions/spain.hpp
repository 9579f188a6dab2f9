#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

// Each community decides anew each year what stands for a feast that falls on a Sunday. The days are as decreed up to
// 2026, and follow the community's last like year after that.
namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

inline constexpr Rule hispanic_day = on(10, 12);
inline constexpr Rule constitution_day = on(12, 6);
inline constexpr Rule saint_james = on(7, 25);

inline constexpr List es{new_year,   epiphany,         good_friday,           may_day,  assumption, hispanic_day,
                         all_saints, constitution_day, immaculate_conception, christmas};
inline constexpr auto es_holy_week = with(es, {maundy_thursday});
inline constexpr auto es_christmas_monday = with(es_holy_week, {monday_if_sunday(christmas)});
inline constexpr List es_all_mondays{monday_if_sunday(new_year),
                                     monday_if_sunday(epiphany),
                                     maundy_thursday,
                                     good_friday,
                                     monday_if_sunday(may_day),
                                     monday_if_sunday(assumption),
                                     monday_if_sunday(hispanic_day),
                                     monday_if_sunday(all_saints),
                                     monday_if_sunday(constitution_day),
                                     monday_if_sunday(immaculate_conception),
                                     monday_if_sunday(christmas)};

inline constexpr auto es_an = with(es_all_mondays, {monday_if_sunday(on(2, 28))});
inline constexpr auto es_ar = with(es_all_mondays, {monday_if_sunday(on(4, 23))});
inline constexpr auto es_as = with(es_all_mondays, {monday_if_sunday(on(9, 8))});
inline constexpr auto es_cb =
    join(with(es, {maundy_thursday.until(2017), maundy_thursday.from(2019), on(7, 28).substitute(Sunday, -3).from(2016),
                   on(9, 15), monday_if_sunday(christmas)}),
         decreed({2015'04'06, 2015'11'02, 2019'04'22, 2019'12'09, 2020'04'13, 2024'04'01, 2026'12'07, 2030'04'22}));
inline constexpr auto es_cl = with(es_all_mondays, {monday_if_sunday(on(4, 23)).until(2022), once(2023'07'25),
                                                    monday_if_sunday(on(4, 23)).from(2024)});
inline constexpr auto es_cm =
    join(with(es_christmas_monday, {on(5, 31), corpus_christi.until(2017), corpus_christi.from(2019)}),
         decreed({2015'04'06, 2015'12'07, 2019'04'22, 2020'03'19, 2020'04'13, 2026'04'06, 2026'11'02}));
inline constexpr auto es_cn =
    join(with(es_holy_week, {monday_if_sunday(epiphany), on(5, 30).until(2021), monday_if_sunday(on(5, 30)).from(2022),
                             monday_if_sunday(assumption), monday_if_sunday(christmas).from(2022)}),
         decreed({2015'11'02, 2016'05'02, 2020'12'07, 2026'11'02}));
inline constexpr auto es_ct =
    join(with(es, {easter_monday, saint_john, on(9, 11), boxing_day}), decreed({2016'05'16, 2022'06'06, 2033'06'06}));
inline constexpr auto es_ex =
    join(with(es_christmas_monday, {monday_if_sunday(epiphany), monday_if_sunday(may_day), on(9, 8),
                                    monday_if_sunday(hispanic_day), monday_if_sunday(all_saints),
                                    monday_if_sunday(constitution_day), monday_if_sunday(immaculate_conception)}),
         decreed({2017'03'20, 2019'09'09, 2021'03'19, 2023'02'21, 2024'02'13, 2030'09'09}));
inline constexpr auto es_ga =
    join(with(es_holy_week, {saint_joseph.from(2019).until(2021), on(5, 17), saint_james}),
         decreed({2015'03'20, 2015'11'02, 2016'06'24, 2020'06'24, 2022'06'24, 2026'03'19, 2026'06'24}));
inline constexpr auto es_ib =
    join(with(es_christmas_monday, {on(3, 1), easter_monday.until(2024), easter_monday.from(2026),
                                    boxing_day.from(2019).until(2020), boxing_day.from(2025).until(2026)}),
         decreed({2015'11'02, 2015'12'07, 2020'12'07, 2026'03'02}));
inline constexpr auto es_mc = join(
    with(es_christmas_monday, {monday_if_sunday(new_year), monday_if_sunday(epiphany), saint_joseph.until(2021),
                               saint_joseph.from(2024), monday_if_sunday(may_day).from(2022), on(6, 9),
                               monday_if_sunday(constitution_day), monday_if_sunday(immaculate_conception).from(2024)}),
    decreed({2019'06'10, 2030'06'10}));
inline constexpr auto es_md = join(
    with(es_christmas_monday, {monday_if_sunday(epiphany), monday_if_sunday(on(5, 2))}),
    decreed({2015'03'19, 2016'07'25, 2017'03'20, 2019'12'09, 2020'11'02, 2020'12'07, 2021'03'19, 2022'07'25, 2023'03'20,
             2024'07'25, 2025'07'25, 2026'11'02, 2026'12'07, 2027'03'19, 2032'03'19, 2033'07'25, 2034'03'20}));
inline constexpr auto es_nc =
    join(with(es_christmas_monday,
              {monday_if_sunday(epiphany), saint_joseph.from(2019).until(2021), easter_monday, saint_james.until(2017),
               saint_james.from(2022).until(2025), monday_if_sunday(on(12, 3))}),
         decreed({2015'03'19, 2020'12'07, 2026'03'19, 2026'11'02}));
inline constexpr auto es_pv =
    join(with(es_holy_week,
              {saint_joseph.from(2019).until(2021), easter_monday, saint_james.until(2017), saint_james.from(2019)}),
         decreed({2015'03'19, 2016'10'07, 2022'09'06, 2026'03'19, 2027'03'19, 2030'03'19, 2032'03'19}));
inline constexpr auto es_ri =
    with(es_holy_week, {easter_monday.until(2017), easter_monday.from(2019), monday_if_sunday(on(6, 9)),
                        monday_if_sunday(constitution_day), monday_if_sunday(christmas).from(2022), once(2016'07'25),
                        once(2019'12'09)});
inline constexpr auto es_vc = join(with(es, {saint_joseph, easter_monday, saint_john.from(2019), on(10, 9)}),
                                   decreed({2015'12'07, 2016'03'24, 2016'12'26, 2017'04'13, 2022'04'14, 2033'04'14}));

// Ceuta and Melilla have the two Eids, which follow the sighting of the moon.
inline constexpr int expected_eid_al_fitr[]{2027'03'09, 2028'02'26, 2029'02'14, 2030'02'04, 2031'01'24,
                                            2032'01'14, 2033'01'02, 2033'12'23, 2034'12'12, 2035'12'01};
inline constexpr int expected_eid_al_adha[]{2027'05'16, 2028'05'05, 2029'04'24, 2030'04'13, 2031'04'02,
                                            2032'03'22, 2033'03'11, 2034'03'01, 2035'02'18};
inline constexpr auto es_african =
    join(with(es_holy_week, {monday_if_sunday(epiphany)}), yearly(expected_eid_al_fitr), yearly(expected_eid_al_adha));
inline constexpr auto es_ce = join(with(es_african, {monday_if_sunday(on(6, 13)), on(8, 5).from(2022),
                                                     on(9, 2).from(2016).until(2024), on(9, 2).from(2026)}),
                                   yearly({2022'05'03, 2023'04'22, 2024'04'10, 2025'03'31, 2026'03'20}),
                                   yearly({2015'09'25, 2016'09'12, 2017'09'01, 2018'08'22, 2019'08'12, 2020'07'31,
                                           2021'07'20, 2022'07'09, 2023'06'29, 2024'06'17, 2025'06'06, 2026'05'27}),
                                   decreed({2015'11'02, 2015'12'07, 2016'12'26, 2020'12'07}));
inline constexpr auto es_ml =
    join(with(es_african, {saint_joseph.until(2016), on(9, 8), on(9, 17).until(2023),
                           monday_if_sunday(on(9, 17)).from(2024), monday_if_sunday(constitution_day),
                           monday_if_sunday(immaculate_conception), monday_if_sunday(christmas)}),
         yearly({2022'05'03, 2023'04'21, 2024'04'10, 2025'03'31, 2026'03'20}),
         yearly({2015'09'25, 2016'09'12, 2017'09'01, 2018'08'22, 2019'08'12, 2020'07'31, 2021'07'21, 2022'07'11,
                 2023'06'29, 2024'06'17, 2025'06'06, 2026'05'27}),
         decreed({2017'01'02, 2017'09'18, 2019'09'09, 2020'03'13, 2021'03'13, 2023'03'13, 2030'09'09}));

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
