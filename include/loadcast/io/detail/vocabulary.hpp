#pragma once

#include <array>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/units.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

// What exports call their columns, as terms for `mentions`.
namespace words {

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
inline constexpr Terms series_code =
    "register* code obis direction location zahlernummer zahlernr zahlpunkt* serial* contador compteur pod prm";
inline constexpr Terms status =
    "*status* state qualit* kwaliteit flag* valid* version revis* remark* comment* note* method* estimat* actual "
    "measured correct* provisional preliminary final substitut* ersatzwert* geschat* ok";
inline constexpr Terms total =
    "total totals totaal totale totalt totaux subtotal sum summe suma somme som gesamt gesamtsumme razem average "
    "mittelwert gemiddelde moyenne";
inline constexpr Terms unit = "unit units uom *einheit eenheid unite unidad unidade unita enhet enhed jednostka";

inline constexpr Terms load =
    "*load* *demand* consum* consom* *verbrauch* *verbruik* *forbruk* *forbrug* usage *last netzlast* bezug afname "
    "carga *kulutus zu\u017cycie spot\u0159eba prelievo";
inline constexpr Terms electricity = "electr* elec elek* elettr* eletr* *strom strom* *stroom stroom* el elforbr*";
inline constexpr Terms quantity =
    "*power* *energ* *leistung* electr* elec elek* elettr* eletr* *strom *stroom vermogen effekt puissance poten* "
    "volume w kw mw gw wh kwh mwh gwh";
inline constexpr Terms value = "value* valeur* valor* wert* waarde* state reading* y mean change";
inline constexpr Terms forecast = "*forecast* *prognos* previs*";
inline constexpr Terms not_load = "predict* unnamed index id code changed updated reported timestamp";
inline constexpr Terms tariff = "tarif* tarief*";  // A price or a code, unless the name also has a quantity.
inline constexpr Terms generation =
    "export* feed* produc* produk* generat* *erzeug* *einspeis* inject* teruglever* opwek* pv solar yield";

/// What is never an electric load, whatever its unit,
inline constexpr Terms other_medium =
    "gas gasverbr* gascons* gasusage gasfor* gasbez* gaslev* gasz* gasmeter *erdgas* aardgas* naturalgas* naturgas* "
    "gaz gazu kaasu* plyn* fjernvarme* fjarrvarme* fernwarme* stadsverwarming price* *cost costs costo coste *kosten "
    "cout *preis* *prijs* prix precio prezzo preco *pris cena custo koszt* kostnad* reactiva reattiva reactive* blind* "
    "kvar* factor percent* prozent*";

/// and what is none unless its unit says so, as a water heater's does.
inline constexpr Terms other_measure =
    "water* *wasser* eau agua acqua vatten vattenforbr* vand vandforbr* vann vannforbr* woda wody thermal chilled* oil "
    "ol heizol* fuel diesel steam volt* *spannung* spanning* tension* tensao napi\u0119cie stromstarke stroomsterkte "
    "courant corriente corrente intensit* amp amps ampere* frequen* soc co2 carbon emission* temp *temperatu* *humid* "
    "pressure cpu download upload amount bedrag betrag montant";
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
    "apparent feel* terrestrial diffuse direct";
/// Taken only where no plainer column is.
inline constexpr Terms lesser_weather = "max* min minimum low mid high tilted 80m 100m 120m";
inline constexpr Terms holiday = "*holiday feiertag feestdag ferie festivo";

}  // namespace words

/// Whether a folded name, with its unit, is that of gas, water, a price, a percentage, a voltage or the like.
inline bool names_another_thing(std::string_view name, const Unit& unit) {
  const bool current = mentions(name, "current") && !mentions(name, words::load) && !mentions(name, words::quantity) &&
                       !mentions(name, words::value);
  const bool doubtful =
      current || mentions(name, words::other_measure) ||
      (mentions(name, words::tariff) && !mentions(name, words::quantity) && !mentions(name, words::load));
  return mentions(name, words::other_medium) ||
         (unit.known() ? !unit.electric()
                       : doubtful && !mentions(name, "*power* *leistung*") &&
                             !(mentions(name, words::electricity) && !mentions(name, "*starke *sterkte")));
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
