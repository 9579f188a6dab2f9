#include <loadcast/io/zone_database.hpp>
#include <loadcast/time/regions.hpp>

#include "engine.hpp"

namespace binding {
namespace {

const EngineKind* engine_kind(std::string_view method) {
  const std::map<std::string_view, const EngineKind*> kinds{
      {"auto", &auto_kind}, {"edge", &edge_kind}, {"tiny", &tiny_kind}};
  return kinds.contains(method) ? kinds.at(method) : nullptr;
}

void name_site_fields(Fields& fields, loadcast::Site& site) {
  fields("step", site.step);
  fields("horizon", site.horizon);
  fields("offset", site.offset);
  fields("period", site.meter.period);
  fields("inputs", site.own_inputs);
  fields("kind", site.kind, {"power", "energy", "counter"});
  fields("stamps", site.meter.stamps, {"start", "end"});
  fields("lower_bound", site.lower_bound);
  fields("upper_bound", site.upper_bound);
  for (const loadcast::WeatherChannel channel : loadcast::weather_channels) {
    fields(std::string(to_string(channel)), site.weather[channel]);
  }
}

void name_reading_fields(Fields& fields, loadcast::MeterOptions& meter, loadcast::CleaningOptions& cleaning) {
  fields("meter.period", meter.period);
  fields("meter.longest_spread", meter.longest_spread);
  fields("meter.counter_wraps_at", meter.counter_wraps_at);
  fields("meter.lowest", meter.lowest);
  fields("meter.highest", meter.highest);
  fields("cleaning.spikes", cleaning.spikes);
  fields("cleaning.stuck", cleaning.stuck);
  fields("cleaning.dead", cleaning.dead);
  fields("cleaning.longest_fault", cleaning.longest_fault);
}

}  // namespace

std::unique_ptr<Engine> create_engine(const std::string& method, const Values& settings, const Calendar& calendar,
                                      const Values& options) {
  using namespace loadcast;
  const EngineKind* const kind = engine_kind(method);
  if (kind == nullptr) {
    refuse("method must be one of auto, edge, tiny, not '" + method + "'");
  }
  Site site;
  Fields site_fields(settings);
  name_site_fields(site_fields, site);
  if (settings.contains("latitude")) {
    site_fields("latitude", site.location.emplace().latitude);
    site_fields("longitude", site.location->longitude);
  }
  site_fields.finish();

  const io::OwnedZone zone = calendar.tzif.empty() ? io::OwnedZone(checked(Zone::fixed(Duration(calendar.utc_offset))))
                                                   : checked(io::parse_tzif(calendar.tzif));
  site.zone = zone;
  std::vector<Date> dates(calendar.dates.size());
  std::ranges::transform(calendar.dates, dates.begin(), [](std::int64_t day) { return Date(std::chrono::days(day)); });
  site.holidays = (calendar.region.empty() ? Holidays{} : checked(holidays::find(calendar.region))).with_dates(dates);
  if (calendar.weekend) {
    std::vector<std::chrono::weekday> days;
    days.reserve(calendar.weekend->size());
    for (const unsigned day : *calendar.weekend) {
      days.emplace_back(day + 1);  // Sunday is 7 as well as 0.
    }
    site.holidays = site.holidays.with_weekend(days);
  }

  Fields option_fields(options);
  name_reading_fields(option_fields, site.meter, site.cleaning);
  return kind->create(site, option_fields);
}

std::unique_ptr<Engine> load_engine(ByteView file) {
  const loadcast::ModelFileInfo info = checked(loadcast::inspect(file));
  const EngineKind* const kind = engine_kind(info.kind);
  if (kind == nullptr || info.scalar_bytes != sizeof(float)) {
    refuse("the file holds '" + std::string(info.kind) + "' in " + (info.scalar_bytes == 4 ? "float" : "double") +
           ", but a Forecaster is auto, edge or tiny, in float");
  }
  return kind->load(file);
}

Values site_of(const Engine& engine) {
  loadcast::Site site = engine.site();
  Fields fields;
  name_site_fields(fields, site);
  Values values = fields.finish();
  values.emplace("utc", site.zone == loadcast::Zone{});
  return values;
}

}  // namespace binding
