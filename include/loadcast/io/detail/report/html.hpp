#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <initializer_list>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/text_values.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Text that stays text in an element or a quoted attribute. It is cut after `limit` bytes.
inline std::string html_text(std::string_view text, std::size_t limit = 600) {
  std::string safe;
  for (const char letter : text.substr(0, limit)) {
    const auto code = static_cast<unsigned char>(letter);
    if (std::string_view("<>&\"'").find(letter) != std::string_view::npos) {
      safe.append("&#").append(std::to_string(code)).append(";");
    } else {
      safe += code < ' ' ? ' ' : letter;
    }
  }
  return text.size() > limit ? safe + "&hellip;" : safe;
}

/// The cells are HTML already.
inline std::string html_row(std::initializer_list<std::string> cells, std::string_view tag = "td") {
  std::string row = "<tr>";
  for (const std::string& cell : cells) {
    row.append("<").append(tag).append(">").append(cell).append("</").append(tag).append(">");
  }
  return row + "</tr>\n";
}

inline std::string html_table(std::string_view id, std::initializer_list<std::string> heading,
                              const std::string& rows) {
  return "<div class=scroll><table id=" + std::string(id) + "><thead>" + html_row(heading, "th") + "</thead><tbody>" +
         rows + "</tbody></table></div>\n";
}

inline std::string html_fixed(const std::optional<double>& value, int decimals) {
  if (!value || !is_finite(*value)) {
    return "&ndash;";
  }
  std::array<char, 400> text{};
  char* const end = text.data() + text.size();
  return {text.data(), std::to_chars(text.data(), end, *value, std::chars_format::fixed, decimals).ptr};
}

inline std::string html_percent(const std::optional<double>& share, int decimals = 0) {
  return share ? html_fixed(100 * *share, decimals) + "&nbsp;%" : "&ndash;";
}

/// As "Mon 4 Mar 2024".
inline std::string html_date(Date date) {
  constexpr std::string_view weekdays = "SunMonTueWedThuFriSat";
  constexpr std::string_view months = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const std::chrono::year_month_day parts(date);
  return std::string(weekdays.substr(3 * std::chrono::weekday(date).c_encoding(), 3)) + "&nbsp;" +
         std::to_string(unsigned{parts.day()}) + "&nbsp;" +
         std::string(months.substr(3 * (unsigned{parts.month()} - 1), 3)) + "&nbsp;" +
         std::to_string(int{parts.year()});
}

/// As "Mon 4 Mar 2024 17:30".
inline std::string html_time(LocalTime time) {
  return html_date(std::chrono::floor<std::chrono::days>(time)) + " " +
         format_time(Instant(time.time_since_epoch())).substr(11, 5);
}

/// As "15 minutes", "24 hours" or "10 days".
inline std::string html_span(Duration span) {
  using std::chrono::days, std::chrono::hours, std::chrono::minutes;
  const bool in_days = span > days(2) && span % days(1) == Duration{};
  const bool in_hours = span % hours(1) == Duration{};
  const auto count = span / (in_days ? days(1) : (in_hours ? hours(1) : minutes(1)));
  return std::to_string(count) + (in_days ? "&nbsp;day" : (in_hours ? "&nbsp;hour" : "&nbsp;minute")) +
         (count == 1 ? "" : "s");
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
