#include <algorithm>
#include <cstdint>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/text_values.hpp>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tool/containers/containers.hpp"
#include "tool/containers/xml.hpp"

// Green Button (NAESB ESPI) is an Atom feed. An IntervalBlock belongs to a MeterReading, that to a UsagePoint, and a
// ReadingType says what its values are. Links tie them together; where they are missing, the order does.
namespace tool::containers {
namespace {

using io::detail::say;

std::optional<std::int64_t> whole_in(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  constexpr std::size_t most_digits = 15;  // So that sums of times stay in range.
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  text = text.substr(0, text.find_last_not_of(blanks) + 1);
  const bool negative = text.starts_with('-');
  const auto size = text.size() <= most_digits ? io::detail::parse_whole(text.substr(negative ? 1 : 0)) : std::nullopt;
  return size && negative ? -*size : size;
}

struct IntervalReading {
  std::optional<std::int64_t> start;
  std::optional<std::int64_t> seconds;
  std::string value;
};

/// One resource of the feed, with the links of its entry.
struct Resource {
  std::string kind;
  std::string self{};
  std::string up{};
  std::vector<std::string> related{};
  std::map<std::string, std::int64_t, std::less<>> fields{};
  std::vector<IntervalReading> readings{};

  std::int64_t field(std::string_view name, std::int64_t otherwise) const {
    const auto found = fields.find(name);
    return found == fields.end() ? otherwise : found->second;
  }
};

class Feed {
 public:
  io::Status start(const XmlWalk& xml) {
    const std::string_view name = xml.name();
    if (name == "entry") {
      links_ = {};
      first_of_entry_ = resources_.size();
    } else if (name == "link" && xml.name(1) == "entry") {
      const std::string href(xml.attribute("href"));
      const std::string_view relation = xml.attribute("rel");
      (relation == "self" ? links_.self : (relation == "up" ? links_.up : links_.related.emplace_back())) = href;
    } else if (io::detail::is_one_of(name, "usagepoint meterreading readingtype intervalblock")) {
      constexpr std::size_t most_resources = 1'000'000;  // A block for each quarter of an hour in 25 years.
      if (resources_.size() == most_resources) {
        return past_limit(say({most_resources, " Green Button entries"}));
      }
      resources_.push_back({io::detail::fold(name)});
    } else if (name == "IntervalReading" && !resources_.empty()) {
      resources_.back().readings.emplace_back();
    }
    return {};
  }

  io::Status end(const XmlWalk& xml) {
    if (resources_.size() <= first_of_entry_) {
      return {};
    }
    Resource& last = resources_.back();
    const std::string_view name = xml.name();
    if (name == "entry") {
      Resource& first = resources_[first_of_entry_];
      first.self = std::move(links_.self);
      first.up = std::move(links_.up);
      first.related = std::move(links_.related);
      links_ = {};
      first_of_entry_ = resources_.size();
    } else if (!last.readings.empty() && name == "value" && xml.name(1) == "IntervalReading") {
      const std::optional<std::int64_t> whole = whole_in(xml.text());
      last.readings.back().value = whole ? std::to_string(*whole) : std::string(io::detail::trim(xml.text()));
    } else if (!last.readings.empty() && xml.name(1) == "timePeriod" && (name == "start" || name == "duration")) {
      (name == "start" ? last.readings.back().start : last.readings.back().seconds) = whole_in(xml.text());
    } else if (const std::optional<std::int64_t> number = whole_in(xml.text())) {
      last.fields.emplace(name, *number);
    }
    return {};
  }

  io::Result<Tables> tables() {
    index_links();
    std::size_t meter = none;
    std::size_t type = none;
    for (std::size_t at = 0; at < resources_.size(); ++at) {
      const Resource& resource = resources_[at];
      if (resource.kind == "meterreading") {
        meter = at;
      } else if (resource.kind == "readingtype") {
        type = at;
      } else if (resource.kind == "intervalblock") {
        meter = parent_of(resource, "meterreading").value_or(meter);
        LOADCAST_TRY(add_block(resource, meter, type));
      }
    }
    return write_tables();
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  /// The values of one kind at one usage point, by their start and length.
  using Channel = std::map<std::pair<std::int64_t, std::int64_t>, std::string>;

  void index_links() {
    for (std::size_t at = 0; at < resources_.size(); ++at) {
      const Resource& resource = resources_[at];
      of_kind_[resource.kind].push_back(at);
      linked_.emplace(std::pair(resource.kind, resource.self), at);
      for (const std::string& href : resource.related) {
        linked_.emplace(std::pair(resource.kind, href), at);
      }
    }
  }

  std::optional<std::size_t> linked(const std::string& kind, const std::string& href) const {
    const auto found = linked_.find({kind, href});
    return href.empty() || found == linked_.end() ? std::nullopt : std::optional(found->second);
  }

  /// The resource that names the collection of `child`, or whose address starts that of `child`.
  std::optional<std::size_t> parent_of(const Resource& child, const std::string& kind) const {
    const std::string collection = child.up.empty() ? child.self.substr(0, child.self.rfind('/')) : child.up;
    const std::optional<std::size_t> found = linked(kind, collection);
    return found ? found : linked(kind, collection.substr(0, collection.rfind('/')));
  }

  /// Without a link: the one of the same rank, or the last one above.
  const Resource* type_of(std::size_t meter, std::size_t above) {
    const std::vector<std::size_t>& types = of_kind_["readingtype"];
    const std::vector<std::size_t>& meters = of_kind_["meterreading"];
    const auto [known, fresh] = types_.try_emplace(meter, none);
    for (std::size_t link = 0; fresh && meter != none && link < resources_[meter].related.size(); ++link) {
      known->second = linked("readingtype", resources_[meter].related[link]).value_or(known->second);
    }
    std::size_t type = known->second;
    if (type == none && meter != none && meters.size() == types.size()) {
      type = types[static_cast<std::size_t>(std::ranges::lower_bound(meters, meter) - meters.begin())];
    }
    type = type != none ? type : (types.size() == 1 ? types.front() : above);
    return type == none ? nullptr : &resources_[type];
  }

  /// A name from which the reader can tell the load. In ESPI's codes, electricity is the commodities up to 2 and the
  /// service 0; flow 19 is reverse and 4 net; accumulations 1 and 3 are running totals.
  static std::string channel_name(const Resource& type, const Resource* point) {
    const std::map<std::int64_t, const char*> units{{38, "W"},    {42, "m3"},    {61, "VA"},   {63, "var"},
                                                    {71, "VAh"},  {72, "Wh"},    {73, "varh"}, {119, "ft3"},
                                                    {128, "gal"}, {169, "therm"}};
    const std::int64_t uom = type.field("uom", 72);
    const std::string unit = units.contains(uom) ? units.at(uom) : say({"unit ", uom});
    const std::int64_t commodity = type.field("commodity", 0);
    if (commodity > 2 || (point != nullptr && point->field("kind", 0) != 0) || !units.contains(uom)) {
      return "gas, water or other (" + unit + ")";
    }
    const std::int64_t flow = type.field("flowDirection", 1);
    const std::int64_t accumulation = type.field("accumulationBehaviour", 4);
    if (uom != 72 || accumulation == 1 || accumulation == 3) {
      return say({flow == 19 ? "export " : "", uom == 72 ? "register" : "power", " (", unit, ")"});
    }
    return say({flow == 19 ? "export" : (flow == 4 ? "net" : "consumption"), " (Wh)"});
  }

  io::Status add_block(const Resource& block, std::size_t meter, std::size_t type_above) {
    const Resource unstated;
    const Resource* const stated = type_of(meter, type_above);
    const Resource& type = stated == nullptr ? unstated : *stated;
    const std::vector<std::size_t>& points = of_kind_["usagepoint"];
    auto point = std::ranges::lower_bound(points, meter);
    point -= point == points.begin() ? 0 : 1;
    if (const auto parent = meter == none ? std::nullopt : parent_of(resources_[meter], "usagepoint")) {
      point = std::ranges::lower_bound(points, *parent);
    }
    const std::string name = (points.size() > 1 ? say({"point ", point - points.begin() + 1, " "}) : "") +
                             channel_name(type, points.empty() ? nullptr : &resources_[*point]);
    constexpr std::int64_t day = 86400;
    const std::int64_t usual = type.field("intervalLength", 0);
    const std::int64_t power = type.field("powerOfTenMultiplier", 0);
    std::int64_t next = block.field("start", 0);
    for (const IntervalReading& reading : block.readings) {
      const std::int64_t start = reading.start.value_or(next);
      const std::int64_t seconds = reading.seconds.value_or(usual);
      if (start <= 0 || seconds <= 0 || start + seconds > loadcast::detail::last_instant.time_since_epoch().count()) {
        return io::detail::bad_input({"a Green Button reading of ", name, " lacks a start or a duration that can be"});
      }
      next = start + seconds;
      // Totals of days and of bills are kept apart from the intervals that they sum.
      const char* const table = seconds <= day / 2 ? "intervals" : (seconds < 2 * day ? "days" : "bills");
      channels_[table][name][{start, seconds}] =
          power == 0 || reading.value.empty() ? reading.value : say({reading.value, "e", power});
      if (channels_[table].size() > io::ReadLimits::columns_used) {
        return past_limit(say({io::ReadLimits::columns_used, " Green Button channels"}));
      }
    }
    return {};
  }

  io::Result<Tables> write_tables() const {
    const auto written = [](std::int64_t time) { return io::format_time(loadcast::Instant(loadcast::Duration(time))); };
    Tables tables;
    TextBudget budget;
    for (const auto& [table_name, channels] : channels_) {
      Table& table = tables.emplace_back(Table{.name = table_name});
      std::string row = "start,end,";
      Channel all;
      for (const auto& [name, channel] : channels) {
        put_cell(row, name);
        all.insert(channel.begin(), channel.end());
      }
      LOADCAST_TRY(budget.add_row(table, row));
      for (const auto& [period, any] : all) {
        row = written(period.first) + ',' + written(period.first + period.second) + ',';
        for (const auto& [name, channel] : channels) {
          put_cell(row, channel.contains(period) ? channel.at(period) : "");
        }
        LOADCAST_TRY(budget.add_row(table, row));
      }
    }
    if (tables.empty()) {
      return io::detail::lacking({"the Green Button file has no IntervalReading: download the usage, not the bills"});
    }
    return tables;
  }

  std::vector<Resource> resources_;
  Resource links_;  // Of the entry under way.
  std::size_t first_of_entry_ = 0;
  std::map<std::string, std::vector<std::size_t>> of_kind_;
  std::map<std::pair<std::string, std::string>, std::size_t> linked_;  // By kind and address.
  std::map<std::size_t, std::size_t> types_;                           // The one that each MeterReading links to.
  std::map<std::string, std::map<std::string, Channel>> channels_;     // By table and name.
};

}  // namespace

io::Result<Tables> green_button_tables(std::string_view text) {
  Feed feed;
  const auto at_start = [&](const XmlWalk& xml) { return feed.start(xml); };
  const auto at_end = [&](const XmlWalk& xml) { return feed.end(xml); };
  text.remove_prefix(std::min(text.find('<'), text.size()));
  LOADCAST_TRY(XmlWalk(at_start, at_end, "UTF-8").feed(text, true));
  return feed.tables();
}

}  // namespace tool::containers
