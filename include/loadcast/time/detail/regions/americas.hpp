#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

// Carnival and Corpus Christi are optional by law, but banks and most firms close.
inline constexpr List br{new_year,   Rule::easter(-48),     Rule::easter(-47), good_friday, on(4, 21),
                         may_day,    corpus_christi,        on(9, 7),          on(10, 12),  on(11, 2),
                         on(11, 15), on(11, 20).from(2024), christmas};

inline constexpr Rule family_day = Rule::nth_weekday(3, Monday, 2);
inline constexpr Rule civic_holiday = Rule::nth_weekday(1, Monday, 8);
inline constexpr Rule truth_and_reconciliation = on(9, 30);
inline constexpr Rule queens_funeral = once(2022'09'19);
inline constexpr List ca{or_monday(new_year), good_friday, or_monday(on(7, 1)), Rule::nth_weekday(1, Monday, 9),
                         or_monday(christmas)};
inline constexpr auto ca_nb = with(ca, {family_day.from(2018), civic_holiday, queens_funeral, armistice});
inline constexpr auto ca_nl = with(ca, {queens_funeral, or_monday(armistice)});
inline constexpr auto ca_ns = with(ca_nl, {family_day});
inline constexpr auto ca_pe = with(ca_ns, {truth_and_reconciliation.from(2022)});
// Victoria Day and Thanksgiving, which the Atlantic provinces lack.
inline constexpr auto ca_inland = with(ca, {Rule::weekday_from(Monday, 5, 18), Rule::nth_weekday(2, Monday, 10)});
inline constexpr auto ca_ab = with(ca_inland, {family_day, or_monday(armistice)});
inline constexpr auto ca_bc =
    with(ca_inland, {Rule::nth_weekday(2, Monday, 2).until(2018), family_day.from(2019), civic_holiday, queens_funeral,
                     or_monday(truth_and_reconciliation).from(2023), armistice});
inline constexpr auto ca_mb = with(ca_inland, {family_day, or_monday(truth_and_reconciliation).from(2024)});
inline constexpr auto ca_nt =
    with(ca_inland, {on(6, 21), civic_holiday, truth_and_reconciliation.from(2022), armistice});
inline constexpr auto ca_nu =
    with(ca_inland, {on(7, 9).from(2020), civic_holiday, truth_and_reconciliation.from(2022), armistice});
inline constexpr auto ca_on =
    with(ca_inland, {family_day, civic_holiday, or_two_days_on(boxing_day).substitute(Monday, 1)});
inline constexpr auto ca_qc = with(ca_inland, {monday_if_sunday(saint_john)});
inline constexpr auto ca_sk = with(ca_ab, {civic_holiday});
inline constexpr auto ca_yt = with(ca_inland, {on(6, 21).from(2017), Rule::nth_weekday(3, Monday, 8), queens_funeral,
                                               truth_and_reconciliation.from(2023), or_monday(armistice)});

constexpr Rule to_nearest_monday(Rule rule) noexcept {
  return rule.move(Tuesday, -1).move(Wednesday, -2).move(Thursday, -3).move(Friday, 3);
}
// The table is of the winter solstice.
inline constexpr auto cl =
    join(List{new_year.until(2016), monday_if_sunday(new_year).from(2017), good_friday, holy_saturday, may_day,
              on(5, 21), to_nearest_monday(on(6, 29)), on(7, 16), assumption,
              on(9, 18).substitute(Tuesday, -1).substitute(Saturday, -1), on(9, 19).substitute(Thursday, 1),
              to_nearest_monday(on(10, 12)), reformation.move(Tuesday, -4).move(Wednesday, 2), all_saints,
              immaculate_conception, christmas, once(2017'04'19), once(2022'09'16)},
         yearly({2021'06'21, 2022'06'21, 2023'06'21, 2024'06'20, 2025'06'20, 2026'06'21, 2027'06'21, 2028'06'20,
                 2029'06'20, 2030'06'21, 2031'06'21, 2032'06'20, 2033'06'20, 2034'06'21, 2035'06'21}));

constexpr Rule monday_from(int month, int day) noexcept { return Rule::weekday_from(Monday, month, day); }
inline constexpr List co{new_year,
                         monday_from(1, 6),
                         monday_from(3, 19),
                         maundy_thursday,
                         good_friday,
                         may_day,
                         Rule::easter(43),
                         Rule::easter(64),
                         Rule::easter(71),
                         monday_from(6, 29),
                         monday_from(7, 9).from(2026),
                         on(7, 20),
                         on(8, 7),
                         monday_from(8, 15),
                         monday_from(10, 12),
                         monday_from(11, 1),
                         monday_from(11, 11),
                         immaculate_conception,
                         christmas};

// The single days are those on which a president takes office.
inline constexpr List mx{new_year,
                         Rule::nth_weekday(1, Monday, 2),
                         Rule::nth_weekday(3, Monday, 3),
                         may_day,
                         on(9, 16),
                         Rule::nth_weekday(3, Monday, 11),
                         christmas,
                         once(2018'12'01),
                         once(2024'10'01),
                         once(2030'10'01),
                         once(2036'10'01)};

inline constexpr List us{or_nearest_workday(new_year),
                         Rule::nth_weekday(3, Monday, 1),
                         Rule::nth_weekday(3, Monday, 2),
                         Rule::last_weekday(Monday, 5),
                         or_nearest_workday(on(6, 19)).from(2021),
                         or_nearest_workday(on(7, 4)),
                         Rule::nth_weekday(1, Monday, 9),
                         Rule::nth_weekday(2, Monday, 10),
                         or_nearest_workday(armistice),
                         Rule::nth_weekday(4, Thursday, 11),
                         or_nearest_workday(christmas)};

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
