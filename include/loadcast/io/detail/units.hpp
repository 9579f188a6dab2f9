#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <string>
#include <string_view>

// The units that files state, in a cell or in a column's name.
namespace loadcast::inline LOADCAST_ABI::io::detail {

enum class Quantity : std::uint8_t {
  unknown,
  power,
  energy,
  temperature,
  speed,
  irradiance,
  irradiation,  ///< The energy on an area during a row's time.
  share,
  other,  ///< Volts, money, gas and so on.
};

/// A value is (value + zero) × scale in W, Wh, °C, m/s, W/m², Wh/m² or %.
struct Unit {
  std::string_view name{};
  Quantity quantity = Quantity::unknown;
  double scale = 1;
  double zero = 0;

  bool known() const noexcept { return quantity != Quantity::unknown; }
  bool electric() const noexcept { return quantity == Quantity::power || quantity == Quantity::energy; }
};

/// The result borrows `text` as its name.
inline Unit find_unit(std::string_view text) noexcept {
  using enum Quantity;
  static constexpr std::array<Unit, 25> units{{
      {"w va watt watts", power},
      {"kw kva kwh/h kilowatt kilowatts", power, 1e3},
      {"mw mva mwh/h megawatt megawatts", power, 1e6},
      {"gw", power, 1e9},
      {"wh vah watthour watthours", energy},
      {"kwh kvah kilowatthour kilowatthours kilowattstunde kilowattstunden kilowattuur", energy, 1e3},
      {"mwh mvah megawatthour megawatthours", energy, 1e6},
      {"gwh", energy, 1e9},
      {"c \u00b0c \u00bac degc celsius", temperature},
      {"f \u00b0f \u00baf degf fahrenheit", temperature, 5.0 / 9, -32},
      {"k kelvin", temperature, 1, -273.15},
      {"m/s", speed},
      {"km/h kmh kph", speed, 1 / 3.6},
      {"mph mp/h", speed, 0.44704},
      {"kn kt kts knots", speed, 1852.0 / 3600},
      {"w/m2 w/m\u00b2", irradiance},
      {"kw/m2 kw/m\u00b2", irradiance, 1e3},
      {"wh/m2 wh/m\u00b2", irradiation},
      {"kwh/m2 kwh/m\u00b2", irradiation, 1e3},
      {"j/m2 j/m\u00b2", irradiation, 1 / 3600.0},
      {"kj/m2 kj/m\u00b2", irradiation, 1e3 / 3600},
      {"j/cm2 j/cm\u00b2", irradiation, 1e4 / 3600},
      {"mj/m2 mj/m\u00b2", irradiation, 1e6 / 3600},
      {"% pct percent", share},
      {"okta oktas", share, 12.5},
  }};
  constexpr std::string_view others =
      "a ma v kv hz var kvar mvar varh kvarh mvarh \u00b0 m3 m\u00b3 ft3 ft\u00b3 l gal ccf therm therms gj kg hpa "
      "nm3 sm3 mcf hcf mmbtu kbtu btu liter litre liters litres gallons dba ppm rpm eur usd gbp chf sek nok dkk pln "
      "czk aud cad \u20ac $ \u00a3";
  constexpr std::size_t longest = 20;
  if (text.empty() || text.size() > longest) {
    return {};
  }
  // "[kWh]", "kW·h" and "kilowatt hours". A letter with such marks is rather a flag.
  std::array<char, longest> letters{};
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at).starts_with("\u00b7")) {
      ++at;
    } else if (std::string_view(" .-*()[]").find(text[at]) == std::string_view::npos) {
      letters[size++] = text[at];
    }
  }
  const std::string_view bare = size > 1 ? std::string_view(letters.data(), size) : text;
  if (text == "mW" || text == "mWh") {  // Only here does letter case count: dashboards write small loads so.
    return {text, text == "mW" ? power : energy, 1e-3};
  }
  for (const Unit& unit : units) {
    if (is_one_of(bare, unit.name)) {
      return {text, unit.quantity, unit.scale, unit.zero};
    }
  }
  return is_one_of(bare, others) ? Unit{text, other} : Unit{};
}

/// The first unit in a name such as "Power [kW]" or "temp_degF". A single letter is as often a phase or a building,
/// so but for W it counts only in brackets, or with `any_letter`.
inline Unit unit_in_name(std::string_view name, bool any_letter = false) noexcept {
  for (std::size_t at = 0, end = 0; at < name.size(); at = end + 1) {
    end = std::min(name.find_first_of(" ()[]_,;:.-", at), name.size());
    const std::string_view word = name.substr(at, end - at);
    const bool bracketed = at > 0 && (name[at - 1] == '(' || name[at - 1] == '[');
    const Unit whole = bracketed ? find_unit(name.substr(at, name.find_first_of(")]", at) - at)) : Unit{};
    const Unit unit = whole.known() ? whole : find_unit(word.ends_with('%') ? "%" : word);
    if (unit.known() && (bracketed || word.size() > 1 || !is_letter(word.front()) || any_letter || unit.electric())) {
      return unit;
    }
    if (const std::size_t slash = word.find('/');
        slash != std::string_view::npos && find_unit(word.substr(slash + 1)).electric()) {
      // "ct/kWh" is a price, while "Import/kWh" and "kW/kWh" only name their unit.
      constexpr std::size_t longest_currency = 4;
      if (slash > 0 && slash <= longest_currency && !find_unit(word.substr(0, slash)).electric() &&
          !is_one_of(word.substr(0, slash), "load last wert")) {
        return {word, Quantity::other};
      }
    }
  }
  return {};
}

/// The usual way to write a unit of power or energy.
inline std::string symbol(const Unit& unit) {
  constexpr std::array<std::string_view, 5> prefixes{"m", "", "k", "M", "G"};
  const auto index = static_cast<std::size_t>(std::lround(std::log10(unit.scale) / 3) + 1);
  return say({prefixes[index], unit.quantity == Quantity::power ? "W" : "Wh"});
}

/// A value in another unit of its quantity, without the stray last digits that the arithmetic leaves.
inline double converted(double value, const Unit& from, const Unit& to) noexcept {
  constexpr double kept_digits = 12;
  const double exact = ((value + from.zero) * from.scale / to.scale) - to.zero;
  const double size = std::ceil(std::log10(std::max(std::abs(exact), 1e-3)));
  const double shift = std::pow(10.0, std::max(kept_digits - size, 0.0));
  return std::round(exact * shift) / shift;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
