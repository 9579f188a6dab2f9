#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

inline constexpr int mid_autumn[]{2015'09'27, 2016'09'15, 2017'10'04, 2018'09'24, 2019'09'13, 2020'10'01, 2021'09'21,
                                  2022'09'10, 2023'09'29, 2024'09'17, 2025'10'06, 2026'09'25, 2027'09'15, 2028'10'03,
                                  2029'09'22, 2030'09'12, 2031'10'01, 2032'09'19, 2033'09'08, 2034'09'27, 2035'09'16};

// The State Council stretches each festival into a break, by decree. Years after 2027 have only the days of the law.
inline constexpr auto cn_spring_festival = join(
    yearly({2015'02'18, 2016'02'07, 2017'01'27, 2018'02'15, 2019'02'04, 2020'01'24, 2021'02'11, 2022'01'31, 2023'01'21},
           7),
    yearly({2024'02'10, 2025'01'28, 2026'02'16, 2027'02'05}, 8),
    yearly({2028'01'25, 2029'02'12, 2030'02'02, 2031'01'22, 2032'02'10, 2033'01'30, 2034'02'18, 2035'02'07}, 4),
    List{days_from(2020'01'31, 3), days_from(2030'02'06, 2), days_from(2031'01'26, 2), once(2033'02'03),
         days_from(2034'02'22, 2), days_from(2035'02'11, 2)});
inline constexpr auto cn_qingming =
    join(yearly({2015'04'04, 2016'04'02, 2017'04'02, 2018'04'05, 2019'04'05, 2020'04'04, 2021'04'03, 2022'04'03}, 3),
         yearly({2024'04'04, 2025'04'04, 2026'04'04}, 3),
         yearly({2028'04'04, 2029'04'04, 2030'04'05, 2031'04'05, 2032'04'04, 2033'04'04, 2034'04'05, 2035'04'05}),
         decreed({2023'04'05, 2027'04'05, 2031'04'07, 2032'04'05}));
inline constexpr auto cn_labour_day =
    with(yearly({2020'05'01, 2021'05'01, 2022'04'30, 2023'04'29, 2024'05'01, 2025'05'01, 2026'05'01, 2027'05'01}, 5),
         {or_monday(may_day).until(2018), once(2018'04'30), days_from(2019'05'01, 4),
          or_two_days_on(may_day).from(2028), or_two_days_on(on(5, 2)).from(2028)});
inline constexpr auto cn_dragon_boat =
    join(yearly({2015'06'20, 2016'06'09, 2017'05'28, 2018'06'16, 2019'06'07, 2020'06'25, 2021'06'12, 2022'06'03,
                 2023'06'22, 2024'06'08, 2025'05'31, 2026'06'19},
                3),
         yearly({2027'06'09, 2028'05'28, 2029'06'16, 2030'06'05, 2031'06'24, 2032'06'12, 2033'06'01, 2034'06'20,
                 2035'06'10}),
         decreed({2028'05'29, 2029'06'18, 2032'06'14, 2035'06'11}));
inline constexpr auto cn_mid_autumn = join(
    yearly(mid_autumn), decreed({2016'09'16, 2021'09'20, 2022'09'12, 2024'09'16, 2029'09'24, 2032'09'20, 2035'09'17}));
inline constexpr auto cn_national_day =
    with(yearly({2015'10'01, 2016'10'01, 2017'10'01, 2018'10'01, 2019'10'01, 2020'10'02, 2021'10'01, 2022'10'01,
                 2023'09'30, 2024'10'01, 2025'10'02, 2026'10'01, 2027'10'01},
                7),
         {on(10, 1).substitute(Saturday, 3).substitute(Sunday, 3),
          on(10, 2).substitute(Saturday, 2).substitute(Sunday, 3), or_two_days_on(on(10, 3))});
inline constexpr auto cn =
    join(List{or_monday(new_year), once(2015'01'02), days_from(2015'09'03, 2), once(2018'12'31), once(2026'01'02)},
         cn_spring_festival, cn_qingming, cn_labour_day, cn_dragon_boat, cn_mid_autumn, cn_national_day);

inline constexpr int il_passover[]{2015'04'04, 2016'04'23, 2017'04'11, 2018'03'31, 2019'04'20, 2020'04'09, 2021'03'28,
                                   2022'04'16, 2023'04'06, 2024'04'23, 2025'04'13, 2026'04'02, 2027'04'22, 2028'04'11,
                                   2029'03'31, 2030'04'18, 2031'04'08, 2032'03'27, 2033'04'14, 2034'04'04, 2035'04'24};
inline constexpr int il_independence[]{2015'04'23, 2016'05'12, 2017'05'02, 2018'04'19, 2019'05'09, 2020'04'29,
                                       2021'04'15, 2022'05'05, 2023'04'26, 2024'05'14, 2025'05'01, 2026'04'22,
                                       2027'05'12, 2028'05'02, 2029'04'19, 2030'05'08, 2031'04'29, 2032'04'15,
                                       2033'05'04, 2034'04'25, 2035'05'15};
inline constexpr int il_new_year[]{2015'09'14, 2016'10'03, 2017'09'21, 2018'09'10, 2019'09'30, 2020'09'19, 2021'09'07,
                                   2022'09'26, 2023'09'16, 2024'10'03, 2025'09'23, 2026'09'12, 2027'10'02, 2028'09'21,
                                   2029'09'10, 2030'09'28, 2031'09'18, 2032'09'06, 2033'09'24, 2034'09'14, 2035'10'04};
// Shavuot and the last day count from Passover; Yom Kippur, Sukkot and Shemini Atzeret from the New Year.
inline constexpr auto il =
    join(yearly(il_passover), yearly(il_passover, 1, 6), yearly(il_passover, 1, 50), yearly(il_independence),
         yearly(il_new_year, 2), yearly(il_new_year, 1, 9), yearly(il_new_year, 1, 14), yearly(il_new_year, 1, 21));

// India has the central government's gazetted holidays.
inline constexpr int in_shivaratri[]{2027'03'06, 2028'02'23, 2029'02'11, 2030'03'02, 2031'02'20,
                                     2032'03'10, 2033'02'27, 2034'02'17, 2035'03'08};
inline constexpr int in_holi[]{2015'03'06, 2016'03'24, 2017'03'13, 2018'03'02, 2019'03'21, 2020'03'10, 2021'03'29,
                               2022'03'18, 2023'03'08, 2024'03'25, 2025'03'14, 2026'03'04, 2027'03'23, 2028'03'11,
                               2029'03'01, 2030'03'20, 2031'03'09, 2032'03'27, 2033'03'16, 2034'03'05, 2035'03'24};
inline constexpr int in_ram_navami[]{2015'03'28, 2016'04'15, 2017'04'04, 2018'03'25, 2019'04'13, 2020'04'02,
                                     2021'04'21, 2022'04'10, 2023'03'30, 2024'04'17, 2025'04'06, 2026'03'26,
                                     2027'04'15, 2028'04'03, 2029'04'22, 2030'04'12, 2031'04'01, 2032'04'19,
                                     2033'04'07, 2034'03'28, 2035'04'16};
inline constexpr int in_mahavir_jayanti[]{2015'04'02, 2016'04'20, 2017'04'09, 2018'03'29, 2019'04'17, 2020'04'06,
                                          2021'04'25, 2022'04'14, 2023'04'04, 2024'04'21, 2025'04'10, 2026'03'31,
                                          2027'04'19, 2028'04'07, 2029'04'26, 2030'04'16, 2031'04'05, 2032'04'23,
                                          2033'04'12, 2034'04'01, 2035'04'20};
inline constexpr int in_buddha_purnima[]{2015'05'04, 2016'05'21, 2017'05'10, 2018'04'30, 2019'05'18, 2020'05'07,
                                         2021'05'26, 2022'05'16, 2023'05'05, 2024'05'23, 2025'05'12, 2026'05'01,
                                         2027'05'20, 2028'05'08, 2029'05'27, 2030'05'17, 2031'05'07, 2032'05'25,
                                         2033'05'14, 2034'05'03, 2035'05'22};
inline constexpr int in_janmashtami[]{2015'09'05, 2016'08'25, 2017'08'15, 2018'09'03, 2019'08'24, 2020'08'12,
                                      2021'08'30, 2022'08'19, 2023'09'07, 2024'08'26, 2025'08'16, 2026'09'04,
                                      2027'08'25, 2028'08'13, 2029'09'01, 2030'08'21, 2031'08'10, 2032'08'28,
                                      2033'08'17, 2034'09'06, 2035'08'26};
inline constexpr int in_dussehra[]{2015'10'22, 2016'10'11, 2017'09'30, 2018'10'19, 2019'10'08, 2020'10'25, 2021'10'15,
                                   2022'10'05, 2023'10'24, 2024'10'12, 2025'10'02, 2026'10'20, 2027'10'09, 2028'09'27,
                                   2029'10'16, 2030'10'06, 2031'10'25, 2032'10'14, 2033'10'03, 2034'10'22, 2035'10'11};
inline constexpr int in_diwali[]{2015'11'11, 2016'10'30, 2017'10'19, 2018'11'07, 2019'10'27, 2020'11'14, 2021'11'04,
                                 2022'10'24, 2023'11'12, 2024'10'31, 2025'10'20, 2026'11'08, 2027'10'29, 2028'10'17,
                                 2029'11'05, 2030'10'26, 2031'11'14, 2032'11'02, 2033'10'22, 2034'11'10, 2035'10'30};
inline constexpr int in_guru_nanak[]{2015'11'25, 2016'11'14, 2017'11'04, 2018'11'23, 2019'11'12, 2020'11'30,
                                     2021'11'19, 2022'11'08, 2023'11'27, 2024'11'15, 2025'11'05, 2026'11'24,
                                     2027'11'14, 2028'11'02, 2029'11'21, 2030'11'10, 2031'11'28, 2032'11'17,
                                     2033'11'06, 2034'11'25, 2035'11'15};
inline constexpr int in_ashura[]{2015'10'24, 2016'10'12, 2017'10'01, 2018'09'21, 2019'09'10, 2020'08'30, 2021'08'19,
                                 2022'08'09, 2023'07'29, 2024'07'17, 2025'07'06, 2026'06'26, 2027'06'16, 2028'06'04,
                                 2029'05'24, 2030'05'13, 2031'05'03, 2032'04'21, 2033'04'11, 2034'03'31, 2035'03'21};
inline constexpr int in_mawlid[]{2015'01'04, 2015'12'24, 2016'12'13, 2017'12'02, 2018'11'21, 2019'11'10,
                                 2020'10'30, 2021'10'19, 2022'10'09, 2023'09'28, 2024'09'16, 2025'09'05,
                                 2026'08'26, 2027'08'15, 2028'08'04, 2029'07'25, 2030'07'14, 2031'07'03,
                                 2032'06'21, 2033'06'10, 2034'05'31, 2035'05'21};
inline constexpr int in_eid_al_fitr[]{2015'07'18, 2016'07'06, 2017'06'26, 2018'06'16, 2019'06'05, 2020'05'25,
                                      2021'05'14, 2022'05'03, 2023'04'22, 2024'04'11, 2025'03'31, 2026'03'21,
                                      2027'03'10, 2028'02'27, 2029'02'15, 2030'02'05, 2031'01'25, 2032'01'15,
                                      2033'01'03, 2033'12'24, 2034'12'13, 2035'12'02};
inline constexpr int in_eid_al_adha[]{2015'09'25, 2016'09'12, 2017'09'02, 2018'08'22, 2019'08'12, 2020'08'01,
                                      2021'07'21, 2022'07'10, 2023'06'29, 2024'06'17, 2025'06'07, 2026'05'27,
                                      2027'05'17, 2028'05'06, 2029'04'25, 2030'04'14, 2031'04'03, 2032'03'23,
                                      2033'03'12, 2034'03'02, 2035'02'19};
inline constexpr auto in =
    join(List{on(1, 26), good_friday, on(4, 14), on(8, 15), on(10, 2), christmas},
         yearly({2017'02'24, 2018'02'13, 2019'03'04}), decreed({2022'03'01, 2025'02'26}), yearly(in_shivaratri),
         yearly(in_holi), yearly(in_ram_navami), yearly(in_mahavir_jayanti), yearly(in_buddha_purnima),
         yearly(in_janmashtami), yearly(in_dussehra), yearly(in_diwali), yearly(in_guru_nanak), yearly(in_ashura),
         yearly(in_mawlid), yearly(in_eid_al_fitr), yearly(in_eid_al_adha));

inline constexpr int jp_spring_equinox[]{2015'03'21, 2016'03'20, 2017'03'20, 2018'03'21, 2019'03'21, 2020'03'20,
                                         2021'03'20, 2022'03'21, 2023'03'21, 2024'03'20, 2025'03'20, 2026'03'20,
                                         2027'03'21, 2028'03'20, 2029'03'20, 2030'03'20, 2031'03'21, 2032'03'20,
                                         2033'03'20, 2034'03'20, 2035'03'21};
inline constexpr int jp_autumn_equinox[]{2015'09'23, 2016'09'22, 2017'09'23, 2018'09'23, 2019'09'23, 2020'09'22,
                                         2021'09'23, 2022'09'23, 2023'09'23, 2024'09'22, 2025'09'23, 2026'09'23,
                                         2027'09'23, 2028'09'22, 2029'09'23, 2030'09'23, 2031'09'23, 2032'09'22,
                                         2033'09'23, 2034'09'23, 2035'09'23};
// The substitutes for an equinox on a Sunday, and the days that lie between it and Respect for the Aged Day.
inline constexpr auto jp_beside_equinox = decreed({2015'09'22, 2016'03'21, 2018'09'24, 2024'09'23, 2026'09'22,
                                                   2027'03'22, 2029'09'24, 2032'09'21, 2033'03'21, 2035'09'24});
// Three summer holidays were moved for the Olympic Games of 2020 and 2021.
inline constexpr Rule marine_day = Rule::nth_weekday(3, Monday, 7);
inline constexpr Rule mountain_day = monday_if_sunday(on(8, 11));
inline constexpr Rule sports_day = Rule::nth_weekday(2, Monday, 10);
inline constexpr auto jp_summer =
    join(List{marine_day.until(2019), marine_day.from(2022), mountain_day.from(2016).until(2019),
              mountain_day.from(2022), sports_day.until(2019), sports_day.from(2022)},
         yearly({2020'07'23, 2021'07'22}, 2), List{once(2020'08'10), days_from(2021'08'08, 2)});
// Only 1 January is a holiday by law, but offices and factories close from New Year's Eve to 3 January.
inline constexpr auto jp =
    join(List{new_year, on(1, 2), on(1, 3), Rule::nth_weekday(2, Monday, 1), monday_if_sunday(on(2, 11)),
              monday_if_sunday(on(2, 23)).from(2020), monday_if_sunday(on(4, 29)), on(5, 3).substitute(Sunday, 3),
              on(5, 4).substitute(Sunday, 2), monday_if_sunday(on(5, 5)), Rule::nth_weekday(3, Monday, 9),
              monday_if_sunday(on(11, 3)), monday_if_sunday(on(11, 23)), monday_if_sunday(on(12, 23)).until(2018),
              new_years_eve, days_from(2019'04'30, 3), once(2019'10'22)},
         yearly(jp_spring_equinox), yearly(jp_autumn_equinox), jp_beside_equinox, jp_summer);

inline constexpr int kr_seollal[]{2015'02'19, 2016'02'08, 2017'01'28, 2018'02'16, 2019'02'05, 2020'01'25, 2021'02'12,
                                  2022'02'01, 2023'01'22, 2024'02'10, 2025'01'29, 2026'02'17, 2027'02'07, 2028'01'27,
                                  2029'02'13, 2030'02'03, 2031'01'23, 2032'02'11, 2033'01'31, 2034'02'19, 2035'02'08};
inline constexpr int kr_buddha[]{2015'05'25, 2016'05'14, 2017'05'03, 2018'05'22, 2019'05'12, 2020'04'30, 2021'05'19,
                                 2022'05'08, 2023'05'27, 2024'05'15, 2025'05'05, 2026'05'24, 2027'05'13, 2028'05'02,
                                 2029'05'20, 2030'05'09, 2031'05'28, 2032'05'16, 2033'05'06, 2034'05'25, 2035'05'15};
inline constexpr auto kr_lunar = join(yearly(kr_seollal, 3, -1), yearly(kr_buddha), yearly(mid_autumn, 3, -1));
inline constexpr auto kr_lunar_substitutes =
    decreed({2015'09'29, 2016'02'10, 2017'01'30, 2017'10'06, 2018'09'26, 2020'01'27, 2022'09'12, 2023'01'24,
             2023'05'29, 2024'02'12, 2025'05'06, 2025'10'08, 2026'05'25, 2027'02'09, 2028'10'05, 2029'05'21,
             2029'09'24, 2030'02'05, 2032'05'17, 2032'09'21, 2033'02'02, 2034'02'21, 2035'09'18});
inline constexpr auto kr_elections = with(decreed({2017'05'09, 2018'06'13, 2022'03'09, 2022'06'01, 2025'06'03,
                                                   2026'06'03, 2030'03'27, 2030'06'12, 2034'05'31, 2035'03'28}),
                                          {Rule::weekday_from(Wednesday, 4, 9).every(4)});
// May Day was a paid day off for employees before it became a public holiday.
inline constexpr auto kr = join(
    List{new_year, on(3, 1).until(2020), or_monday(on(3, 1)).from(2021), may_day, or_monday(may_day).from(2026),
         or_monday(on(5, 5)), on(6, 6), or_monday(on(7, 17)).from(2026), on(8, 15).until(2020),
         or_monday(on(8, 15)).from(2021), on(10, 3).until(2020), or_monday(on(10, 3)).from(2021), on(10, 9).until(2020),
         or_monday(on(10, 9)).from(2021), christmas.until(2022), or_monday(christmas).from(2023)},
    kr_lunar, kr_lunar_substitutes, kr_elections,
    decreed({2015'08'14, 2016'05'06, 2017'10'02, 2020'08'17, 2023'10'02, 2024'10'01, 2025'01'27}));

// Each Eid has four days. Those that fall in the weekend are given back after it.
inline constexpr int sa_eid_al_fitr[]{2015'07'17, 2016'07'05, 2017'06'25, 2018'06'14, 2019'06'04, 2020'05'23,
                                      2021'05'12, 2022'05'01, 2023'04'21, 2024'04'09, 2025'03'30, 2026'03'19,
                                      2027'03'09, 2028'02'26, 2029'02'14, 2030'02'03, 2031'01'24, 2032'01'13,
                                      2033'01'02, 2033'12'22, 2034'12'11, 2035'11'30};
inline constexpr int sa_arafah[]{2015'09'23, 2016'09'10, 2017'08'31, 2018'08'20, 2019'08'10, 2020'07'30, 2021'07'19,
                                 2022'07'08, 2023'06'27, 2024'06'15, 2025'06'05, 2026'05'26, 2027'05'15, 2028'05'04,
                                 2029'04'23, 2030'04'12, 2031'04'01, 2032'03'21, 2033'03'10, 2034'02'28, 2035'02'17};
inline constexpr List sa_substitutes{
    days_from(2015'07'21, 2), days_from(2015'09'27, 2), once(2016'07'10),         once(2016'09'14),
    days_from(2017'09'04, 2), days_from(2018'06'18, 2), once(2019'06'09),         once(2019'08'14),
    once(2020'05'27),         days_from(2020'08'03, 2), days_from(2021'05'16, 2), days_from(2022'07'12, 2),
    days_from(2023'04'25, 2), once(2023'07'02),         once(2024'04'14),         once(2024'06'19),
    days_from(2025'06'09, 2), days_from(2026'03'23, 2), once(2026'05'31),         once(2027'03'14),
    once(2027'05'19),         once(2028'03'01),         days_from(2028'05'08, 2), days_from(2029'02'18, 2),
    days_from(2030'04'16, 2), days_from(2031'01'28, 2), once(2031'04'06),         once(2032'01'18),
    days_from(2033'03'14, 2), days_from(2033'12'26, 2), once(2034'03'05),         once(2035'02'21),
    days_from(2035'12'04, 2)};
constexpr Rule or_thursday_or_sunday(Rule rule) noexcept { return rule.substitute(Friday, -1).substitute(Saturday, 1); }
inline constexpr auto sa = join(List{or_thursday_or_sunday(on(2, 22)).from(2022), or_thursday_or_sunday(on(9, 23)),
                                     once(2015'01'25), once(2022'11'23)},
                                yearly(sa_eid_al_fitr, 4), yearly(sa_arafah, 4), sa_substitutes);

inline constexpr int tr_eid_al_fitr[]{2015'07'17, 2016'07'05, 2017'06'25, 2018'06'15, 2019'06'04, 2020'05'24,
                                      2021'05'13, 2022'05'02, 2023'04'21, 2024'04'10, 2025'03'30, 2026'03'20,
                                      2027'03'09, 2028'02'26, 2029'02'14, 2030'02'04, 2031'01'24, 2032'01'14,
                                      2033'01'02, 2033'12'23, 2034'12'12, 2035'12'01};
inline constexpr int tr_eid_al_adha[]{2015'09'24, 2016'09'12, 2017'09'01, 2018'08'21, 2019'08'11, 2020'07'31,
                                      2021'07'20, 2022'07'09, 2023'06'28, 2024'06'16, 2025'06'06, 2026'05'27,
                                      2027'05'16, 2028'05'05, 2029'04'24, 2030'04'13, 2031'04'02, 2032'03'22,
                                      2033'03'11, 2034'03'01, 2035'02'18};
inline constexpr auto tr =
    join(List{new_year, on(4, 23), may_day, on(5, 19), on(7, 15).from(2017), on(8, 30), on(10, 29)},
         yearly(tr_eid_al_fitr, 3), yearly(tr_eid_al_adha, 4));

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
