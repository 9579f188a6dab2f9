#pragma once

#include <loadcast/time/detail/regions/notation.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::region_rules {

inline constexpr int ma_new_year[]{2015'10'15, 2016'10'03, 2017'09'22, 2018'09'11, 2019'09'01, 2020'08'21, 2021'08'10,
                                   2022'07'30, 2023'07'19, 2024'07'07, 2025'06'27, 2026'06'17, 2027'06'07, 2028'05'26,
                                   2029'05'15, 2030'05'04, 2031'04'24, 2032'04'12, 2033'04'02, 2034'03'22, 2035'03'12};
inline constexpr int ma_mawlid[]{2015'01'04, 2015'12'24, 2016'12'12, 2017'12'01, 2018'11'20, 2019'11'10,
                                 2020'10'29, 2021'10'19, 2022'10'09, 2023'09'28, 2024'09'16, 2025'09'05,
                                 2026'08'25, 2027'08'15, 2028'08'04, 2029'07'25, 2030'07'14, 2031'07'03,
                                 2032'06'21, 2033'06'10, 2034'05'31, 2035'05'21};
inline constexpr int ma_eid_al_fitr[]{2015'07'18, 2016'07'06, 2017'06'26, 2018'06'15, 2019'06'05, 2020'05'24,
                                      2021'05'13, 2022'05'02, 2023'04'22, 2024'04'10, 2025'03'31, 2026'03'20,
                                      2027'03'10, 2028'02'27, 2029'02'15, 2030'02'05, 2031'01'25, 2032'01'15,
                                      2033'01'03, 2033'12'24, 2034'12'13, 2035'12'02};
inline constexpr int ma_eid_al_adha[]{2015'09'24, 2016'09'12, 2017'09'01, 2018'08'22, 2019'08'12, 2020'07'31,
                                      2021'07'21, 2022'07'10, 2023'06'29, 2024'06'17, 2025'06'07, 2026'05'27,
                                      2027'05'17, 2028'05'06, 2029'04'25, 2030'04'14, 2031'04'03, 2032'03'23,
                                      2033'03'12, 2034'03'02, 2035'02'19};
inline constexpr auto ma =
    join(List{on(1, 11), on(1, 14).from(2024), may_day, on(7, 30), on(8, 14), on(8, 20), on(8, 21),
              on(10, 31).from(2026), on(11, 6), on(11, 18), new_year},
         yearly(ma_new_year), yearly(ma_mawlid, 2), yearly(ma_eid_al_fitr, 2), yearly(ma_eid_al_adha, 2));

inline constexpr auto za =
    join(List{monday_if_sunday(new_year), monday_if_sunday(on(3, 21)), good_friday, easter_monday,
              monday_if_sunday(on(4, 27)), monday_if_sunday(may_day), monday_if_sunday(on(6, 16)),
              monday_if_sunday(on(8, 9)), monday_if_sunday(on(9, 24)), monday_if_sunday(on(12, 16)), christmas,
              monday_if_sunday(boxing_day)},
         decreed({2016'08'03, 2016'12'27, 2019'05'08, 2021'11'01, 2022'12'27, 2023'12'15, 2024'05'29, 2026'11'04}));

}  // namespace loadcast::inline LOADCAST_ABI::detail::region_rules
