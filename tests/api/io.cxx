#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/files.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/report.hpp>
#include <loadcast/io/report_options.hpp>
#include <loadcast/io/series.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/io/zone_database.hpp>

#include "api.hpp"

namespace api {

static_assert(in_order(io::DateOrder::dmy, io::DateOrder::mdy, io::DateOrder::ymd));
static_assert(in_order(io::DecimalMark::point, io::DecimalMark::comma));

void csv(const std::string& path, Bytes bytes, std::FILE* file) {
  const io::ReadOptions options{.zone = "",
                                .file_zone = "",
                                .step = 1h,
                                .time = {"1"},
                                .load = {"1"},
                                .minus = {"1"},
                                .only = {"1"},
                                .inputs = {"1"},
                                .stamps = Stamps::end,
                                .kind = ReadingKind::power,
                                .dates = io::DateOrder::dmy,
                                .decimal = io::DecimalMark::comma,
                                .temperature = "",
                                .irradiance = "",
                                .cloud = "",
                                .wind = "",
                                .humidity = "",
                                .holiday_column = "",
                                .site_zone = Zone{}};
  const io::Series series = *io::read_csv(path, options);
  is<io::Result<io::Series>>(io::read_csv(bytes, options));
  is<std::vector<io::Column>>(series.weather, series.inputs);
  is<std::vector<double>>(series.load, series.inputs[0].values);
  use(series.zone, series.step, series.offset, series.kind, series.times, series.inputs[0].name, series.holidays,
      series.findings, series.notes, series.known_at, series.weather_values(WeatherChannel::wind));
  is<Site>(series.site(), series.site({.horizon = 48h}));
  is<Recording>(series.recording());

  using Limits = io::ReadLimits;
  use(Limits::file_bytes, Limits::line_bytes, Limits::columns, Limits::columns_used, Limits::title_lines,
      Limits::readings, Limits::intervals, Limits::intervals_per_reading, Limits::span_years, Limits::gap_years);
  is<io::Status>(io::CsvWriter(file).time(Instant{}).number(0.5).text("").end_row().finish(),
                 io::write_csv(series, file));
}

void files_and_text(const std::string& path, Bytes bytes, const Linear<float>& linear) {
  const io::OwnedZone zone(Zone{});
  is<io::Result<io::OwnedZone>>(io::load_zone("UTC"), io::load_zone("UTC", path), io::parse_tzif(bytes));
  is<io::Status>(io::write_file(path, bytes), io::save_file(linear, path),
                 io::Status(io::Error{.code = ErrorCode::io_failure, .message = path}));
  is<Linear<float>>(*io::load_file<Linear<float>>(path, heap()));
  is<Forecaster<float>>(*io::load_file<Forecaster<float>>(path));
  is<std::vector<std::byte>>(*io::read_file(path), *io::read_file(path, 9));
  is<std::string>(io::format_time(*io::parse_time("", zone.zone())), io::format_duration(*io::parse_duration("")),
                  io::format_number(0.5));
}

void report(const Site& site, const Backtest<float>& backtest, std::span<const std::string_view> names) {
  const std::array entries{io::ReportEntry<float>{.name = "", .backtest = &backtest, .members = names}};
  is<io::Result<std::string>>(
      io::render_report<float>(site, entries, io::ReportOptions{.title = "", .unit = "", .notes = {""}}));
}

}  // namespace api
