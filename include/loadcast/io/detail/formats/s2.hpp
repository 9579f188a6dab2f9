#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/io/detail/formats/forecast_view.hpp>
#include <loadcast/io/detail/formats/json_writer.hpp>
#include <optional>
#include <string_view>

// The message PowerForecast of S2 (EN 50491-12-2), in its JSON form.
namespace loadcast::inline LOADCAST_ABI::io::detail {

inline constexpr std::size_t most_s2_elements = 288;
inline constexpr std::string_view uuid_form = "xxxxxxxx-xxxx-8xxx-8xxx-xxxxxxxxxxxx";  // Version 8: made by own rules.
inline constexpr std::string_view hex_digits = "0123456789abcdefABCDEF";

inline bool is_uuid(std::string_view text) noexcept {
  return std::ranges::equal(text, uuid_form, [](char letter, char form) {
    return form == '-' ? letter == '-' : hex_digits.find(letter) != std::string_view::npos;
  });
}

/// The library has no source of chance, so the same forecast gets the same identifier, and another a different one.
template <Real T>
std::array<char, uuid_form.size()> uuid_of(const ForecastView<T>& view, std::size_t phase) noexcept {
  loadcast::detail::Random random(static_cast<std::uint64_t>(view.origin), phase);
  for (std::size_t row = 0; row < view.size(); ++row) {
    random = loadcast::detail::Random(random.next(), std::bit_cast<loadcast::detail::Bits<T>>(view.expected(row)));
  }
  std::array<char, uuid_form.size()> text{};
  std::ranges::transform(uuid_form, text.begin(),
                         [&](char form) { return form == 'x' ? hex_digits[random.below(16)] : form; });
  return text;
}

template <Real T>
void write_s2_value(JsonWriter& json, const ForecastView<T>& view, std::size_t row, std::size_t phase) noexcept {
  struct Range {
    double tail;
    std::string_view lower;
    std::string_view upper;
  };
  const auto quantile = [&](double level) -> std::optional<T> {
    const std::span<const double> levels = view.forecast.levels;
    const auto found = std::ranges::find_if(levels, [&](double given) { return std::abs(given - level) < 1e-6; });
    if (found == levels.end() || view.forecast.quantiles.empty()) {
      return std::nullopt;
    }
    return view.quantile(row, static_cast<std::size_t>(found - levels.begin()));
  };
  const T expected = view.expected(row);
  json.key("value_expected").number(view.watts(row, expected));
  for (const Range range : {Range{0.16, "value_lower_68PPR", "value_upper_68PPR"},
                            Range{0.025, "value_lower_95PPR", "value_upper_95PPR"}}) {
    // Rare spikes can lift a mean above a band, and a reader expects them in order.
    if (const auto low = quantile(range.tail), high = quantile(1 - range.tail); low && high) {
      json.key(range.lower).number(view.watts(row, std::min(*low, expected)));
      json.key(range.upper).number(view.watts(row, std::max(*high, expected)));
    }
  }
  constexpr std::array<std::string_view, 4> quantities{"ELECTRIC.POWER.3_PHASE_SYMMETRIC", "ELECTRIC.POWER.L1",
                                                       "ELECTRIC.POWER.L2", "ELECTRIC.POWER.L3"};
  json.key("commodity_quantity").text(quantities[phase]);
}

template <Real T>
void write_s2(JsonWriter& json, const ForecastView<T>& view, std::string_view id, std::size_t phase) noexcept {
  const auto derived = uuid_of(view, phase);
  json.key("message_type").text("PowerForecast");
  json.key("message_id").text(id.empty() ? std::string_view(derived.data(), derived.size()) : id);
  json.key("start_time").text(view.start(0));
  json.key("elements").list(view.size(), [&](std::size_t row) {
    json.object([&] {
      json.key("duration").number(1000 * view.length(row).count());
      json.key("power_values").list(1, [&](std::size_t) {
        json.object([&] { write_s2_value(json, view, row, phase); });
      });
    });
  });
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
