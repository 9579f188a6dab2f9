#include "tool/forecast_output.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <loadcast/io/formats.hpp>
#include <memory>
#include <optional>

#include "tool/outputs.hpp"

namespace tool {
namespace {

using namespace loadcast;

/// Empty for CSV, and for a name that is none.
std::optional<io::Format> format_named(const std::string& name) {
  constexpr std::array<std::string_view, 4> names{"json", "s2", "emhass", "evcc"};
  const auto place = std::ranges::find(names, name) - names.begin();
  return place < std::ssize(names) ? std::optional(static_cast<io::Format>(place)) : std::nullopt;
}

bool is_for_controller(const std::string& name) {
  return format_named(name).value_or(io::Format::json) != io::Format::json;
}

bool is_one_of_units(const std::string& unit, const char* suffix) {
  return std::ranges::any_of(std::array{"W", "kW", "MW", "GW"},
                             [&](const char* power) { return unit == std::string(power) + suffix; });
}

void name_quantiles(io::CsvWriter& writer, std::span<const double> levels) {
  for (const double level : levels) {
    writer.text("q" + io::format_number(level));
  }
}

io::Status print_table(const io::OwnedForecast<float>& forecast, const OutputArguments& wanted) {
  io::CsvWriter writer(stdout);
  name_columns(writer.text("time"), forecast.levels, wanted);
  for (std::size_t row = 0; row < forecast.values.size(); ++row) {
    writer.end_row().time(forecast.times[row]).number(forecast.values[row]);
    if (wanted.mean) {
      writer.number(forecast.means[row]);
    }
    for (std::size_t level = 0; level < forecast.levels.size(); ++level) {
      writer.number(forecast.quantile(row, level));
    }
    for (std::size_t path = 0; path < wanted.paths; ++path) {
      writer.number(forecast.path(row, path));
    }
  }
  return writer.end_row().finish();
}

}  // namespace

void name_columns(io::CsvWriter& writer, std::span<const double> levels, const OutputArguments& wanted) {
  writer.text("forecast");
  if (wanted.mean) {
    writer.text("mean");
  }
  name_quantiles(writer, levels);
  for (std::size_t path = 1; path <= wanted.paths; ++path) {
    writer.text("path" + std::to_string(path));
  }
}

void name_totals(io::CsvWriter& writer, std::span<const double> levels, bool with_method) {
  name_quantiles(writer.text("origin").text("quantity").text("mean"), levels);
  writer.text("actual");
  (with_method ? writer.text("method") : writer).end_row();
}

void write_totals(io::CsvWriter& writer, Instant origin, const Totals<float>& totals, const Totals<float>& actual,
                  std::string_view method) {
  for (const bool peak : {false, true}) {
    writer.time(origin).text(peak ? "peak" : "sum").number(peak ? totals.peak : totals.sum);
    for (const float quantile : peak ? totals.peak_quantiles : totals.sum_quantiles) {
      writer.number(quantile);
    }
    writer.number(peak ? actual.peak : actual.sum);
    (method.empty() ? writer : writer.text(method)).end_row();
  }
}

io::Status write_table(const std::string& path, FunctionRef<void(io::CsvWriter&)> write) {
  char* text = nullptr;
  std::size_t size = 0;
  std::FILE* const file = open_memstream(&text, &size);
  if (file == nullptr) {
    return io::Error{ErrorCode::out_of_memory, "out of memory: put the origins further apart with --every"};
  }
  io::CsvWriter writer(file);
  write(writer);
  const io::Status printed = writer.finish();
  std::fclose(file);
  const std::unique_ptr<char, decltype(&std::free)> owned(text, std::free);
  return printed ? write_output(path, std::as_bytes(std::span(text, size))) : printed;
}

JobArguments with_unit(JobArguments job, const std::string& unit) {
  if (job.read.kind.empty() && !job.read.step.empty() && is_one_of_units(unit, "h")) {
    job.read.kind = "energy";
  }
  return job;
}

io::Result<std::vector<double>> levels_for_format(const ModelArguments& arguments) {
  if (arguments.format != "csv" && !format_named(arguments.format)) {
    return usage_error("--format takes one of: csv, json, s2, emhass, evcc");
  }
  if (!arguments.unit.empty() && !is_one_of_units(arguments.unit, "") && !is_one_of_units(arguments.unit, "h")) {
    return usage_error("--unit takes one of: W, kW, MW, Wh, kWh, MWh");
  }
  if (arguments.wanted.paths > 0 && is_for_controller(arguments.format)) {
    return usage_error("--paths: " + arguments.format + " has no place for them: give --format csv or json");
  }
  if (is_standard_output(arguments.wanted.totals)) {
    return usage_error("--totals: the forecast goes to standard output, so give the totals a file");
  }
  io::Result<std::vector<double>> levels = parse_levels(arguments.quantiles);
  if (levels && format_named(arguments.format) == io::Format::s2) {
    levels->insert(levels->end(), io::s2_levels.begin(), io::s2_levels.end());
    std::ranges::sort(*levels);
    levels->erase(std::unique(levels->begin(), levels->end()), levels->end());
  }
  return levels;
}

io::Result<std::string> unit_for_format(const ModelArguments& arguments, const Job& job) {
  std::string unit;
  std::string source;
  for (const auto& [named, by] :
       {std::pair(arguments.unit, "--unit"), {job.series.unit, "the file"}, {job.trained_unit, "the model"}}) {
    if (!is_one_of_units(named, "") && !is_one_of_units(named, "h")) {
      continue;  // `train` takes any label.
    }
    if (!unit.empty() && named != unit && (arguments.format != "csv" || !arguments.unit.empty())) {
      return usage_error(
          source.append(" says ").append(unit).append(", but ").append(by).append(" says ").append(named) +
          ": give them one unit");
    }
    unit = named;
    source = by;
  }
  if (unit.empty() && is_for_controller(arguments.format)) {
    return usage_error("--format " + arguments.format +
                       " needs the load's unit, which the file does not state: give --unit W, kW, MW, Wh, kWh or MWh");
  }
  return unit;
}

io::Status print_forecast(const ModelArguments& arguments, const Site& site, const std::string& unit,
                          const io::OwnedForecast<float>& forecast) {
  const std::optional<io::Format> format = format_named(arguments.format);
  std::string text;
  if (format) {
    const auto append = [&](std::span<const std::byte> bytes) {
      text.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
      return true;
    };
    const auto size =
        io::write_forecast(site, forecast.quality.origin, forecast, {.format = *format, .unit = unit}, append);
    if (!size) {
      return explained(size.error(), "--format " + arguments.format);
    }
  }
  if (format == io::Format::emhass && std::ranges::min(forecast.means) < 0) {
    remark("EMHASS takes consumption, and counts a negative load as 0: forecast the consumption that split finds");
  }
  if (!arguments.wanted.totals.empty()) {
    LOADCAST_TRY(write_table(arguments.wanted.totals, [&](io::CsvWriter& writer) {
      name_totals(writer, forecast.levels, false);
      write_totals(writer, forecast.quality.origin, forecast.totals[0],
                   {.sum = missing<float>(), .peak = missing<float>()}, "");
    }));
  }
  std::fputs(text.c_str(), stdout);  // `conclude` reports a failure.
  return format ? io::Status{} : print_table(forecast, arguments.wanted);
}

}  // namespace tool
