// time/, series/ and features/.
#include "api.hpp"

namespace api {

static_assert(in_order(Choose::earlier, Choose::later) && in_order(Stamps::start, Stamps::end));
static_assert(in_order(DayType::workday, DayType::bridge_day, DayType::weekend, DayType::holiday));
static_assert(in_order(DayShape::workday, DayShape::saturday, DayShape::sunday));
static_assert(in_order(ReadingKind::power, ReadingKind::energy, ReadingKind::counter));
static_assert(in_order(Scaling::standard, Scaling::range, Scaling::none));
static_assert(in_order(WeatherChannel::temperature, WeatherChannel::irradiance, WeatherChannel::cloud,
                       WeatherChannel::wind, WeatherChannel::humidity));
static_assert(in_order(Fault::not_finite, Fault::sentinel, Fault::out_of_range, Fault::repeated, Fault::out_of_order,
                       Fault::too_late, Fault::wrong_time, Fault::clock_set, Fault::counter_glitch,
                       Fault::counter_restart, Fault::counter_wrap, Fault::gap, Fault::spike, Fault::stuck, Fault::dead,
                       Fault::bad_input, Fault::late_input));

void zones(const Zone& zone, Instant now) {
  const std::array table{ZoneTransition{.at = now, .offset = 1h}};
  is<Result<Zone>>(Zone::parse("UTC0"), Zone::fixed(1h), zone.with_transitions(table));
  is<Duration>(zone.offset(now));
  is<LocalTime>(zone.to_local(now));
  is<Date>(zone.date(now));
  is<Instant>(zone.to_instant(LocalTime{}), zone.to_instant(LocalTime{}, Choose::later));
  use(zone.transitions(), zone == Zone{}, Zone::max_transitions);

  const Location location{.latitude = 52, .longitude = 5};
  validates(location);
  is<double>(sun_height(now, location), clear_sky_irradiance(now, location), clear_sky_irradiance(0.5));
}

void days_off(Date date) {
  using std::chrono::Monday;
  const std::array rules{HolidayRule::fixed(1, 1).plus(1).from(2000).until(2100).every(2),
                         HolidayRule::once(2025, 1, 2).substitute(Monday, 1).move(Monday, 1),
                         HolidayRule::weekday_from(Monday, 1, 2),
                         HolidayRule::nth_weekday(1, Monday, 5),
                         HolidayRule::last_weekday(Monday, 5),
                         HolidayRule::easter(1),
                         HolidayRule::orthodox_easter(1)};
  const Holidays own = Holidays(rules).with_dates({&date, 1}).with_weekend({Monday});
  validates(own);
  is<bool>(rules[0].valid(), rules[0] == rules[1], own.is_weekend(date), own.is_holiday(date), own.is_bridge_day(date));
  is<DayType>(own.day_type(date));
  is<DayShape>(day_shape(own, date));
  use(own.rules(), own.dates(), Holidays::max_rules, Holidays::max_dates);

  using namespace holidays;
  const Region region = all()[0];
  is<Holidays>(region.holidays, *find(region.code), austria, australia, new_south_wales, victoria, belgium, switzerland,
               bern, zurich, germany, brandenburg, berlin, baden_wuerttemberg, bavaria, bremen, hesse, hamburg,
               mecklenburg_vorpommern, lower_saxony, north_rhine_westphalia, rhineland_palatinate, schleswig_holstein,
               saarland, saxony, saxony_anhalt, thuringia, denmark, spain, france, united_kingdom, england,
               northern_ireland, scotland, wales, greece, italy, netherlands, norway, poland, portugal, sweden,
               united_states);
}

void sites() {
  const MeterOptions meter{.stamps = Stamps::end,
                           .period = 1min,
                           .longest_spread = 1h,
                           .counter_wraps_at = 1e6,
                           .lowest = 0.5,
                           .highest = 9.5};
  const CleaningOptions cleaning{.spikes = true, .stuck = true, .dead = true, .longest_fault = 24h};
  const WeatherChannels channels{
      .temperature = true, .irradiance = true, .cloud = true, .wind = true, .humidity = true};
  const Weather<float> weather{.temperature = 1, .irradiance = 1, .cloud = 1, .wind = 1, .humidity = 1};
  const Site site{.step = 1h,
                  .horizon = 24h,
                  .zone = Zone{},
                  .holidays = Holidays{},
                  .location = Location{},
                  .weather = channels,
                  .own_inputs = Site::max_own_inputs,
                  .kind = ReadingKind::power,
                  .lower_bound = 0.5,
                  .upper_bound = 9.5,
                  .offset = 0h,
                  .meter = meter,
                  .cleaning = cleaning};
  is<Status>(site.validate(), meter.validate(), CleaningOptions::none().validate());
  is<Size>(site.horizon_steps(), site.steps_per_day(), site.steps_in(1h), channels.count());
  use(WeatherChannels::none(), WeatherChannels::all(), channels[weather_channels[0]], weather[WeatherChannel::wind],
      to_string(WeatherChannel::wind));
}

void readings(Instant now, const Findings& findings, Resampler::OnInterval on_interval,
              Resampler::OnFinding on_finding) {
  const Grid grid(1h, Zone{}, 0h);
  const Moment moment = grid.moment(0);
  is<Slot>(grid.slot(now), grid.days_before(0, 1));
  is<Instant>(grid.start(0));
  use(grid.step(), grid.uniform(), moment.date, moment.time_of_day);

  Resampler resampler(ReadingKind::power, MeterOptions{});
  resampler.add(grid, now, 1, on_interval, on_finding);
  resampler.flush(grid, on_interval);
  use(resampler.check(1), resampler.spacing());

  is<Finding>(findings[0], Finding{.fault = Fault::gap, .time = now, .value = 0.5, .count = 1});
  use(findings.count(Fault::gap), findings.latest(Fault::gap), findings.total(), findings.size(), Findings::capacity,
      fault_kinds, describe(Fault::gap));
}

void timelines(const Site& site, const Timeline<float>& timeline) {
  is<Result<Timeline<float>>>(timeline.copy(heap()));
  is<Size>(Timeline<float>::memory_needed(site, 10), Timeline<float>::max_history, timeline.inputs(),
           timeline.own_input(0), *timeline.input_of(WeatherChannel::wind));
  is<Slot>(timeline.begin(), timeline.end(), timeline.latest());
  is<float>(timeline.load(0), timeline.measured(0), timeline.input(0, 0), timeline.weather(WeatherChannel::wind, 0));
  is<bool>(timeline.empty(), timeline.abnormal(0));
  use(timeline.site(), timeline.grid(), timeline.calendar_revision());
}

void features(const Site& site, Row row, MatrixView<float> rows, std::span<double> out) {
  is<Status>(autocorrelation(row, out, heap()), partial_autocorrelation(row, out, heap()));
  is<float>(temperature_humidity_index(1.F, 1.F), heating_degrees(1.F, 15.F), cooling_degrees(1.F, 20.F));

  auto profile =
      DayTypeProfile<float>::create(site, DayTypeProfileOptions{.half_life_days = 0.5, .columns = 1}, heap());
  is<Status>(profile->update(DayShape::sunday, 1h, row));

  const auto filter = GaussianFilter<float>::create({.window = GaussianFilterOptions::max_window, .sigma = 0.5});
  filter->apply(rows.row(0));
  is<float>(filter->delay(), (*filter)([&](Size age) { return row[age]; }));

  Scaler<float> scaler(Scaling::range, heap());
  is<Status>(scaler.fit(rows), scaler.transform(row, rows.row(0)), scaler.transform(rows, rows),
             scaler.restore(row, rows.row(0)));
  is<Row>(scaler.offsets(), scaler.factors(), profile->at(DayShape::sunday, 1h));
  is<Size>(scaler.inputs(), Scaler<float>::memory_needed(1), DayTypeProfile<float>::memory_needed(site),
           autocorrelation_memory_needed(9, 2));
  use(scaler.fitted(), saved_size(scaler));
}

}  // namespace api
