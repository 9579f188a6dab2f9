// More regions, the end of their tables, and holiday files.
#include <loadcast/io/holiday_file.hpp>

#include "api.hpp"

namespace api {

void calendars(const Holidays& own, std::span<const std::chrono::weekday> weekend, const Zone& zone) {
  is<Holidays>(own.with_weekend(weekend), own.with_weekend({}));
  is<int>(own.last_year());

  is<io::Result<io::HolidayFile>>(io::parse_holidays("2025-12-24"), io::parse_holidays("", zone, 2040),
                                  io::read_holidays("closed.ics"), io::read_holidays("closed.ics", zone, 2040));
  const io::HolidayFile file{.dates = {Date{}}, .notes = {"note"}};
  is<std::vector<Date>>(file.dates);
  is<std::vector<std::string>>(file.notes);

  using namespace holidays;
  is<Holidays>(australian_capital_territory, northern_territory, queensland, south_australia, tasmania,
               western_australia, bulgaria, brazil, canada, alberta, british_columbia, manitoba, new_brunswick,
               newfoundland_and_labrador, nova_scotia, northwest_territories, nunavut, ontario, prince_edward_island,
               quebec, saskatchewan, yukon, aargau, appenzell_innerrhoden, appenzell_ausserrhoden, basel_landschaft,
               basel_stadt, fribourg, geneva, glarus, graubuenden, jura, lucerne, neuchatel, nidwalden, obwalden,
               st_gallen, schaffhausen, solothurn, schwyz, thurgau, ticino, uri, vaud, valais, zug, chile, china,
               colombia, cyprus, czechia, estonia, andalusia, aragon, asturias, cantabria, ceuta, castile_and_leon,
               castile_la_mancha, canary_islands, catalonia, extremadura, galicia, balearic_islands, murcia, madrid,
               melilla, navarre, basque_country, la_rioja, valencia, finland, croatia, hungary, ireland, israel, india,
               iceland, japan, south_korea, liechtenstein, lithuania, luxembourg, latvia, morocco, malta, mexico,
               new_zealand, romania, serbia, saudi_arabia, slovenia, slovakia, turkey, south_africa);
}

}  // namespace api
