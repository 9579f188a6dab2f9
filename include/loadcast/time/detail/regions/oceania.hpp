#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

constexpr Rule to_monday(Rule rule) noexcept { return rule.move(Saturday, 2).move(Sunday, 1); }
constexpr Rule to_two_days_on(Rule rule) noexcept { return rule.move(Saturday, 2).move(Sunday, 2); }

inline constexpr Rule anzac_day = on(4, 25);
inline constexpr Rule june_birthday = Rule::nth_weekday(2, Monday, 6);
inline constexpr Rule second_monday_of_march = Rule::nth_weekday(2, Monday, 3);
inline constexpr Rule first_monday_of_may = Rule::nth_weekday(1, Monday, 5);
inline constexpr Rule first_monday_of_october = Rule::nth_weekday(1, Monday, 10);

inline constexpr List au_shared{to_monday(on(1, 26)), good_friday, easter_monday, once(2022'09'22)};
inline constexpr auto au_usual =
    with(au_shared, {or_monday(new_year), or_two_days_on(christmas), or_two_days_on(boxing_day)});
inline constexpr auto au = with(au_usual, {on(1, 26), easter.from(2027), anzac_day});
inline constexpr auto au_act =
    join(with(au_usual, {second_monday_of_march, holy_saturday, easter.from(2016), anzac_day.move(Sunday, 1),
                         Rule::weekday_from(Monday, 5, 27).from(2018), june_birthday,
                         Rule::nth_weekday(4, Monday, 9).until(2017), first_monday_of_october}),
         decreed({2020'04'27, 2021'04'25, 2026'04'27}));
inline constexpr auto au_nsw = with(au_usual, {holy_saturday, easter, anzac_day, once(2026'04'27), once(2027'04'26),
                                               june_birthday, first_monday_of_october});
inline constexpr auto au_nt =
    with(au_shared, {or_monday(new_year), holy_saturday, easter.from(2024), anzac_day.move(Sunday, 1),
                     first_monday_of_may, june_birthday, Rule::nth_weekday(1, Monday, 8), or_two_days_on(christmas),
                     to_two_days_on(boxing_day).until(2022), or_two_days_on(boxing_day).from(2023)});
inline constexpr auto au_qld =
    with(au_usual, {holy_saturday, easter.from(2017), anzac_day.move(Sunday, 1), first_monday_of_may.from(2016),
                    june_birthday.until(2015), first_monday_of_october});
inline constexpr auto au_sa =
    join(with(au_shared, {or_monday(new_year).until(2021), or_monday(new_year).from(2023), second_monday_of_march,
                          holy_saturday, easter.from(2024), anzac_day, june_birthday, first_monday_of_october,
                          or_two_days_on(christmas).until(2020), or_two_days_on(christmas).from(2022),
                          to_two_days_on(boxing_day).until(2020), or_two_days_on(boxing_day).from(2021)}),
         decreed({2020'01'26, 2021'04'26, 2021'12'27, 2022'01'03}));
inline constexpr auto au_tas =
    with(au_shared, {to_monday(new_year), second_monday_of_march, easter.from(2027), anzac_day, june_birthday,
                     or_two_days_on(christmas), to_two_days_on(boxing_day)});
// The government sets the Friday before the football final each year: later years follow its usual date.
inline constexpr Rule football_friday = Rule::last_weekday(Saturday, 9).plus(-1);
inline constexpr auto au_vic =
    join(with(au_shared, {or_monday(new_year), second_monday_of_march, holy_saturday, easter.from(2016), anzac_day,
                          june_birthday, football_friday.from(2017).until(2019), football_friday.from(2021),
                          Rule::nth_weekday(1, Tuesday, 11), to_two_days_on(christmas).until(2018),
                          or_two_days_on(christmas).from(2019), or_two_days_on(boxing_day)}),
         decreed({2015'10'02, 2016'09'30, 2020'10'23}));
inline constexpr Rule september_birthday = Rule::last_weekday(Monday, 9);
inline constexpr auto au_wa = with(au_usual, {Rule::nth_weekday(1, Monday, 3), easter.from(2022), or_monday(anzac_day),
                                              Rule::nth_weekday(1, Monday, 6), september_birthday.until(2023),
                                              once(2024'09'23), september_birthday.from(2025)});

// The table is of Matariki.
inline constexpr auto nz =
    join(List{or_two_days_on(new_year), or_two_days_on(on(1, 2)), or_monday(on(2, 6)), good_friday, easter_monday,
              or_monday(anzac_day), Rule::nth_weekday(1, Monday, 6), once(2022'09'26), Rule::nth_weekday(4, Monday, 10),
              or_two_days_on(christmas), or_two_days_on(boxing_day)},
         yearly({2022'06'24, 2023'07'14, 2024'06'28, 2025'06'20, 2026'07'10, 2027'06'25, 2028'07'14, 2029'07'06,
                 2030'06'21, 2031'07'11, 2032'07'02, 2033'06'24, 2034'07'07, 2035'06'29}));

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
