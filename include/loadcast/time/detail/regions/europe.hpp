#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

// Europe, by ISO code, but for Spain and Switzerland.
namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

inline constexpr Rule orthodox_good_friday = Rule::orthodox_easter(-2);
inline constexpr Rule orthodox_easter = Rule::orthodox_easter();
inline constexpr Rule orthodox_easter_monday = Rule::orthodox_easter(1);
inline constexpr Rule orthodox_whit_monday = Rule::orthodox_easter(50);
inline constexpr Rule clean_monday = Rule::orthodox_easter(-48);
inline constexpr List orthodox_easter_days{orthodox_good_friday, Rule::orthodox_easter(-1), orthodox_easter,
                                           orthodox_easter_monday};
/// The Tuesday that stands for a holiday in early May, where the Monday is Easter Monday.
inline constexpr auto may_after_orthodox_easter = decreed({2021'05'04, 2027'05'04, 2032'05'04});

inline constexpr List at{
    new_year,   epiphany,   easter_monday,         may_day,   ascension, whit_monday, corpus_christi, assumption,
    on(10, 26), all_saints, immaculate_conception, christmas, boxing_day};

inline constexpr List be{new_year,    easter,    easter_monday, may_day,    ascension, pentecost,
                         whit_monday, on(7, 21), assumption,    all_saints, armistice, christmas};

// Substitute days took the place of decreed bridge days in 2017.
inline constexpr auto bg = join(
    with(orthodox_easter_days,
         {or_monday(new_year), or_monday(on(3, 3)), or_monday(may_day), or_monday(on(5, 6)), on(5, 24).until(2016),
          or_monday(on(5, 24)).from(2017), on(9, 6).until(2016), or_monday(on(9, 6)).from(2017), or_monday(on(9, 22)),
          christmas_eve.until(2016), christmas.until(2016), boxing_day.until(2016),
          christmas_eve.substitute(Saturday, 3).substitute(Sunday, 3).from(2017),
          christmas.substitute(Saturday, 2).substitute(Sunday, 3).from(2017), or_two_days_on(boxing_day).from(2017)}),
    may_after_orthodox_easter,
    decreed({2015'01'02, 2015'03'02, 2015'09'21, 2015'12'31, 2016'03'04, 2016'05'23, 2016'09'05, 2016'09'23, 2025'12'31,
             2026'01'02}));

inline constexpr List greek{
    new_year,   epiphany,   clean_monday, on(3, 25), orthodox_good_friday, orthodox_easter_monday, orthodox_whit_monday,
    assumption, on(10, 28), christmas,    boxing_day};
inline constexpr auto cy = with(greek, {on(4, 1), orthodox_easter, may_day, on(10, 1)});
// May Day gives way to Easter by decree.
inline constexpr auto gr = join(with(greek, {may_day.until(2016), or_monday(may_day).from(2017).until(2023),
                                             once(2024'05'07), or_monday(may_day).from(2025)}),
                                may_after_orthodox_easter);

inline constexpr List cz{
    new_year,   good_friday.from(2016), easter_monday, may_day,   on(5, 8), on(7, 5), on(7, 6), on(9, 28), on(10, 28),
    on(11, 17), christmas_eve,          christmas,     boxing_day};

inline constexpr List de{new_year,    good_friday, easter_monday,    may_day,   ascension,
                         whit_monday, on(10, 3),   once(2017'10'31), christmas, boxing_day};
inline constexpr auto de_bb = with(de, {easter, pentecost, reformation});
inline constexpr auto de_be = with(de, {on(3, 8).from(2019), once(2020'05'08), once(2025'05'08), once(2028'06'17)});
inline constexpr auto de_he = with(de, {corpus_christi});
inline constexpr auto de_mv = with(de, {on(3, 8).from(2023), reformation});
inline constexpr auto de_north = with(de, {reformation.from(2018)});
inline constexpr auto de_west = with(de_he, {all_saints});
inline constexpr auto de_south = with(de_west, {epiphany});
inline constexpr auto de_sl = with(de_west, {assumption});
inline constexpr auto de_sn = with(de, {reformation, Rule::weekday_from(Wednesday, 11, 16)});
inline constexpr auto de_st = with(de, {epiphany, reformation});
inline constexpr auto de_th = with(de, {on(9, 20).from(2019), reformation});

/// The holiday and the day before it, in one rule.
constexpr Rule with_eve(Rule rule) noexcept {
  for (unsigned weekday = 0; weekday < 7; ++weekday) {
    rule = rule.substitute(std::chrono::weekday{weekday}, -1);
  }
  return rule;
}

// No law makes holidays of the eves in Denmark and Sweden, but nearly nobody works on them.
inline constexpr List nordic{good_friday, easter, easter_monday, ascension, pentecost, boxing_day};
inline constexpr auto west_nordic = with(nordic, {maundy_thursday, whit_monday});
inline constexpr auto dk = with(west_nordic, {with_eve(new_year), Rule::easter(26).until(2023), with_eve(christmas)});
inline constexpr auto is = with(west_nordic, {new_year, Rule::weekday_from(Thursday, 4, 19), may_day, on(6, 17),
                                              Rule::nth_weekday(1, Monday, 8), christmas});
inline constexpr auto no = with(west_nordic, {new_year, may_day, on(5, 17), christmas});
inline constexpr auto east_nordic = with(nordic, {epiphany, may_day, with_eve(Rule::weekday_from(Saturday, 6, 20)),
                                                  Rule::weekday_from(Saturday, 10, 31), with_eve(christmas)});
inline constexpr auto fi = with(east_nordic, {new_year, on(12, 6)});
inline constexpr auto se = with(east_nordic, {with_eve(new_year), on(6, 6)});

inline constexpr List baltic{new_year, easter, may_day, saint_john, christmas_eve, christmas, boxing_day};
inline constexpr auto ee = with(baltic, {on(2, 24), good_friday, pentecost, on(6, 23), on(8, 20)});
inline constexpr auto lt =
    with(baltic, {on(2, 16), on(3, 11), easter_monday, Rule::nth_weekday(1, Sunday, 5), Rule::nth_weekday(1, Sunday, 6),
                  on(7, 6), assumption, all_saints, on(11, 2).from(2020)});
inline constexpr auto lv =
    join(with(baltic, {good_friday, easter_monday, or_monday(on(5, 4)), Rule::nth_weekday(2, Sunday, 5), pentecost,
                       on(6, 23), or_monday(on(11, 18)), new_years_eve}),
         decreed({2015'01'02, 2015'06'22, 2017'05'05, 2018'04'30, 2018'07'09, 2018'09'24, 2020'06'22, 2021'05'03,
                  2021'06'25, 2021'11'19, 2023'05'05, 2023'05'29, 2023'07'10, 2024'12'23, 2024'12'30, 2025'05'02,
                  2025'11'17, 2026'01'02, 2026'06'22}));

inline constexpr List fr{new_year,  easter_monday, may_day,    on(5, 8),  ascension, whit_monday,
                         on(7, 14), assumption,    all_saints, armistice, christmas};

inline constexpr Rule early_may = Rule::nth_weekday(1, Monday, 5);
inline constexpr Rule late_may = Rule::last_weekday(Monday, 5);
inline constexpr auto gb =
    join(List{or_monday(new_year), good_friday, early_may.until(2019), early_may.from(2021), late_may.until(2021),
              late_may.from(2023), or_two_days_on(christmas), or_two_days_on(boxing_day)},
         decreed({2020'05'08, 2022'06'02, 2022'06'03, 2022'09'19, 2023'05'08}));
inline constexpr auto gb_eng = with(gb, {easter_monday, Rule::last_weekday(Monday, 8)});
inline constexpr auto gb_nir = with(gb_eng, {or_monday(on(3, 17)), or_monday(on(7, 12))});
inline constexpr auto gb_sct = with(gb, {or_two_days_on(on(1, 2)).substitute(Monday, 1), once(2026'06'15),
                                         Rule::nth_weekday(1, Monday, 8), or_monday(on(11, 30))});

inline constexpr List hr{new_year,
                         epiphany,
                         easter,
                         easter_monday,
                         may_day,
                         on(5, 30).from(2020),
                         corpus_christi,
                         on(6, 22),
                         on(6, 25).until(2019),
                         on(8, 5),
                         assumption,
                         on(10, 8).until(2019),
                         all_saints,
                         on(11, 18).from(2020),
                         christmas,
                         boxing_day};

inline constexpr auto hu = join(
    List{new_year, on(3, 15), good_friday.from(2017), easter, easter_monday, may_day, pentecost, whit_monday, on(8, 20),
         on(10, 23), all_saints, christmas_eve.from(2018).until(2021), christmas_eve.from(2024), christmas, boxing_day},
    decreed({2015'01'02, 2015'08'21, 2015'12'24, 2016'03'14, 2016'10'31, 2018'03'16, 2018'04'30,
             2018'10'22, 2018'11'02, 2018'12'31, 2019'08'19, 2019'12'27, 2020'08'21, 2022'03'14,
             2022'10'31, 2024'08'19, 2024'12'27, 2025'05'02, 2025'10'24, 2026'01'02, 2026'08'21}));

// The first Monday of February, unless the month starts on a Friday.
inline constexpr Rule saint_brigid =
    on(2, 1).move(Tuesday, 6).move(Wednesday, 5).move(Thursday, 4).move(Saturday, 2).move(Sunday, 1);
// The law only gives a paid day for a holiday in the weekend. Banks, schools and most firms take the next working day.
inline constexpr List ie{or_monday(new_year),
                         saint_brigid.from(2023),
                         or_monday(on(3, 17)),
                         once(2022'03'18),
                         easter_monday,
                         early_may,
                         Rule::nth_weekday(1, Monday, 6),
                         Rule::nth_weekday(1, Monday, 8),
                         Rule::last_weekday(Monday, 10),
                         or_two_days_on(christmas),
                         or_two_days_on(boxing_day)};

inline constexpr List it{new_year,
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

inline constexpr List li{new_year,       epiphany,   on(2, 2),  saint_joseph, easter,
                         easter_monday,  may_day,    ascension, pentecost,    whit_monday,
                         corpus_christi, assumption, on(9, 8),  all_saints,   immaculate_conception,
                         christmas,      boxing_day};

inline constexpr List lu{new_year,  easter_monday, may_day,    on(5, 9).from(2019), ascension, whit_monday,
                         on(6, 23), assumption,    all_saints, christmas,           boxing_day};

inline constexpr List mt{new_year,  on(2, 10),  saint_joseph, on(3, 31), good_friday,           may_day,    on(6, 7),
                         on(6, 29), assumption, on(9, 8),     on(9, 21), immaculate_conception, on(12, 13), christmas};

inline constexpr List nl{new_year,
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

inline constexpr List pl{new_year,
                         epiphany,
                         easter,
                         easter_monday,
                         may_day,
                         on(5, 3),
                         pentecost,
                         corpus_christi,
                         assumption,
                         all_saints,
                         armistice,
                         once(2018'11'12),
                         christmas_eve.from(2025),
                         christmas,
                         boxing_day};

inline constexpr List pt{new_year,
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

inline constexpr List ro{new_year,
                         on(1, 2),
                         epiphany.from(2024),
                         on(1, 7).from(2024),
                         on(1, 24).from(2017),
                         orthodox_good_friday.from(2018),
                         orthodox_easter,
                         orthodox_easter_monday,
                         may_day,
                         on(6, 1).from(2017),
                         Rule::orthodox_easter(49),
                         orthodox_whit_monday,
                         assumption,
                         on(11, 30),
                         on(12, 1),
                         christmas,
                         boxing_day};

inline constexpr auto rs = join(with(orthodox_easter_days, {new_year.substitute(Sunday, 2), monday_if_sunday(on(1, 2)),
                                                            on(1, 7), on(2, 15).substitute(Sunday, 2),
                                                            monday_if_sunday(on(2, 16)), may_day.substitute(Sunday, 2),
                                                            monday_if_sunday(on(5, 2)), monday_if_sunday(armistice)}),
                                may_after_orthodox_easter);

inline constexpr List si{
    new_year,  on(1, 2).from(2017), on(2, 8),         easter,     easter_monday, on(4, 27),  may_day,   on(5, 2),
    pentecost, on(6, 25),           once(2023'08'14), assumption, reformation,   all_saints, christmas, boxing_day};

inline constexpr List sk{new_year,
                         epiphany,
                         good_friday,
                         easter_monday,
                         may_day,
                         on(5, 8).until(2025),
                         on(5, 8).from(2027),
                         on(7, 5),
                         on(8, 29),
                         on(9, 1).until(2023),
                         on(9, 15).until(2025),
                         on(9, 15).from(2027),
                         once(2018'10'30),
                         all_saints,
                         on(11, 17).until(2024),
                         christmas_eve,
                         christmas,
                         boxing_day};

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
