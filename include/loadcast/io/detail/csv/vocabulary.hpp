#pragma once

#include <array>
#include <loadcast/core/config.hpp>
#include <string_view>

// What exports call their columns, as terms for `mentions`.
namespace loadcast::inline LOADCAST_ABI::io::detail::words {

using Terms = std::string_view;

inline constexpr Terms time =
    "*time* *date* *datum* *zeit* *tijd* horodat* temps fecha data dato tid giorno day dag tag jour ts ds t epoch "
    "unix* "
    "*utc* hour* heure* hora ora start* period* interval*";
inline constexpr Terms start = "start* *start begin* from von van vanaf debut inicio desde inizio fra";
inline constexpr Terms end =
    "end *ending endtime enddate intervalend periodend ende *einde eind* to until bis tot fin fine hasta slut* he";
inline constexpr Terms year = "year yr jahr jaar annee ano anno";
inline constexpr Terms month = "month monat maand mois mes mese";
inline constexpr Terms day = "day tag dag jour dia giorno";
inline constexpr Terms hour = "hour* *hour hr he h stunde uur heure* hora ora godz*";
inline constexpr Terms minute = "minute* min minuut minuto";
inline constexpr Terms period = "*period* interval* slot sp isp ptu pte mtu quarter* kwartier viertelstunde time";
inline constexpr Terms source = "entity* sensor* meter* device* site* station* channel* customer* ean mpan nmi";

inline constexpr Terms load =
    "*load* *demand* consum* consom* *verbrauch* *verbruik* *forbruk* *forbrug* usage *last netzlast* bezug afname "
    "carga";
inline constexpr Terms quantity =
    "*power* *energ* *leistung* vermogen puissance poten* volume w kw mw gw wh kwh mwh gwh";
inline constexpr Terms value = "value* valeur* valor* wert* waarde* state reading* y";
inline constexpr Terms not_load =
    "*forecast* *prognos* previs* predict* price* cost* tarif* preis* prijs* prix reactive* kvar* factor unnamed index "
    "id changed updated reported timestamp";
inline constexpr Terms energy_unit = "wh kwh mwh gwh";

/// In the order of `weather_channels`.
inline constexpr std::array<Terms, 5> weather{
    "temp *temperatur* temperatuur *temp tmp tair t2m drybulb* bulb",
    "*irradia* ghi *radiation *strahlung *straling rayonnement radiacion shortwave*",
    "cloud* *bewolk* nebulosit* nubosidad bedeckung*", "wind windspeed* windgeschw* windsnelheid wspd vent viento",
    "*humid* rh rhum *feucht* *vochtig* humedad umidita"};
inline constexpr Terms not_weather =
    "*dew* wet* indoor inside room battery inverter cpu module panel oil water soil *direction dir gust* *generation "
    "capacity *power offshore onshore "
    "diffuse direct kw mw kwh mwh gwh";
inline constexpr Terms holiday = "*holiday feiertag feestdag ferie festivo";

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::words
