#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/zones/built_in.hpp>
#include <loadcast/io/detail/zones/tzif.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/zone.hpp>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// A `Zone` with the transitions that it borrows. Copies share them: `zone()` stays valid while any copy lives.
class OwnedZone {
 public:
  /// UTC.
  OwnedZone() = default;

  /// Takes a copy of what `zone` borrows.
  explicit OwnedZone(const Zone& zone)
      : table_(std::make_shared<std::vector<ZoneTransition>>(zone.transitions().begin(), zone.transitions().end())),
        zone_(*zone.with_transitions(*table_)) {}

  const Zone& zone() const& noexcept { return zone_; }
  operator const Zone&() const& noexcept { return zone_; }
  // A temporary's transitions would be gone before their first use.
  const Zone& zone() const&& = delete;
  operator const Zone&() const&& = delete;

 private:
  std::shared_ptr<const std::vector<ZoneTransition>> table_;
  Zone zone_;
};

/// The zone in the bytes of a TZif file.
inline Result<OwnedZone> parse_tzif(std::span<const std::byte> bytes) {
  auto file = detail::parse_tzif_parts({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  LOADCAST_TRY(file);
  detail::drop_redundant_transitions(*file);
  return OwnedZone(*file->rule.with_transitions(file->transitions));
}

namespace detail {

/// Names are relative paths without dots, so none leads out of the database.
inline bool is_zone_name(std::string_view name) noexcept {
  return !name.empty() && is_letter(name.front()) && std::all_of(name.begin(), name.end(), [](char letter) {
    return is_letter(letter) || is_digit(letter) || std::string_view("/_+-").find(letter) != std::string_view::npos;
  });
}

/// The folder of the system's zone database. Windows has none.
inline std::string system_zone_folder() {
#if defined(_MSC_VER)
#pragma warning(suppress : 4996)  // It calls getenv unsafe.
#endif
  const char* const named = std::getenv("TZDIR");
  if (named != nullptr && *named != '\0') {
    return named;
  }
#if defined(_WIN32)
  return {};
#else
  return "/usr/share/zoneinfo";
#endif
}

}  // namespace detail

/// A zone by its IANA name ("Europe/Amsterdam"), a POSIX TZ rule, or a fixed offset east of Greenwich ("+05:30").
/// Names are looked up in `folder`, if one is given. Otherwise they are looked up in $TZDIR or /usr/share/zoneinfo, and
/// then in a built-in copy of the database, which is right from the year 2000 on.
inline Result<OwnedZone> load_zone(std::string_view name, std::string folder = {}) {
  using detail::bad_option, detail::quote;
  if (detail::is_one_of(name, "utc gmt z")) {
    return OwnedZone{};
  }
  if (name.starts_with('+') || name.starts_with('-')) {
    const auto west = Zone::parse(detail::say({"UTC", name}));
    if (!west || name.find(',') != std::string_view::npos) {
      return bad_option({quote(name), " is not an offset: write one as +05:30 or -08:00"});
    }
    return OwnedZone(*Zone::fixed(-west->offset({})));
  }
  if (name.size() > 3 && detail::is_one_of(name.substr(0, 4), "utc+ utc- gmt+ gmt-") &&
      name.find_first_of("123456789") != std::string_view::npos && name.find(',') == std::string_view::npos) {
    return bad_option({quote(name), " has the opposite sign as a TZ rule to what it has in common use: ",
                       "give a name such as Europe/Paris, or a bare offset such as +01:00"});
  }
  const bool anywhere = folder.empty();
  if (anywhere) {
    folder = detail::system_zone_folder();
  }
  if (!folder.empty() && detail::is_zone_name(name)) {
    if (const auto bytes = detail::file_bytes(folder + '/' + std::string(name), std::size_t{1} << 20U)) {
      return parse_tzif(std::as_bytes(std::span(*bytes)));
    }
  }
  if (const auto built_in = anywhere ? detail::built_in_zone(name) : std::nullopt) {
    return OwnedZone(*built_in->rule.with_transitions(built_in->transitions));
  }
  const auto rule = Zone::parse(name);
  if (!rule) {
    return bad_option({"there is no zone ", quote(name), anywhere ? "" : " in " + folder,
                       ": give a name such as Europe/Amsterdam (letter case counts), or a TZ rule such as ",
                       "CET-1CEST,M3.5.0,M10.5.0/3"});
  }
  return OwnedZone(*rule);
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
