#include "jobs.hpp"

#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/owned_forecast.hpp>

namespace binding {
namespace {

using namespace loadcast;

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

double seconds(Duration span) { return static_cast<double>(span.count()); }
double seconds(std::optional<Instant> time) { return time ? seconds(time->time_since_epoch()) : unknown; }

void append(std::vector<double>& column, std::span<const float> values) {
  column.insert(column.end(), values.begin(), values.end());
}

/// Shows a table as a Recording. Without a load, all readings are missing.
class Recorded {
 public:
  explicit Recorded(const Table& data) : no_loads_(data.at("time").size(), unknown) {
    const auto column = [&](const std::string& name) {
      return data.contains(name) ? std::span(data.at(name)) : std::span<const double>{};
    };
    for (const double time : data.at("time")) {
      times_.push_back(at(static_cast<Time>(time)));
    }
    recording = {.times = times_, .readings = data.contains("load") ? data.at("load") : std::as_const(no_loads_)};
    for (const WeatherChannel channel : weather_channels) {
      recording.weather[channel] = column(std::string(to_string(channel)));
    }
    for (std::size_t input = 0; input < Site::max_own_inputs; ++input) {
      recording.own_inputs[input] = column("input" + std::to_string(input));
    }
    checked(recording.validate());
  }
  Recorded(const Recorded&) = delete;
  Recorded& operator=(const Recorded&) = delete;

  Recording recording;

 private:
  std::vector<Instant> times_;
  std::vector<double> no_loads_;
};

bool looks_back(const Site& site) { return site.kind == ReadingKind::counter || site.meter.stamps == Stamps::end; }

/// The end of the interval that a reading at `time` belongs to.
Instant after_reading(const Engine& engine, Instant time) {
  return engine.grid().start(engine.grid().slot(time - Duration(looks_back(engine.site()) ? 1 : 0)) + 1);
}

/// Adds two rows, for the sum and the peak.
void add_totals(Table& table, const Totals<float>& totals) {
  append(table["total"], std::array{totals.sum, totals.peak});
  append(table["total_quantiles"], totals.sum_quantiles);
  append(table["total_quantiles"], totals.peak_quantiles);
}

void add_scores(Table& table, const Result<Scores>& scores) {
  const Scores figures = scores.value_or({.mae = unknown, .rmse = unknown, .bias = unknown, .naive_mae = unknown});
  table["mae"].push_back(figures.mae);
  table["rmse"].push_back(figures.rmse);
  table["bias"].push_back(figures.bias);
  table["naive_mae"].push_back(figures.naive_mae);
  table["mape"].push_back(figures.mape.value_or(unknown));
  table["r2"].push_back(figures.r2.value_or(unknown));
  table["pinball"].push_back(figures.pinball.value_or(unknown));
  table["coverage"].push_back(figures.coverage.value_or(unknown));
}

Table forecasts_of(const Backtest<float>& run, const Grid& grid) {
  Table table;
  const auto add = [&](const std::string& name, std::span<const float> by_lead) { append(table[name], by_lead); };
  add("actual", run.actual());
  add("forecast", run.forecast());
  add("naive", run.naive());
  add("mean", run.mean());
  add("quantiles", {});
  for (std::size_t level = 0; level < run.levels().size(); ++level) {
    add("quantiles", run.quantile(level));
  }
  std::vector<double>& times = table["time"];
  for (std::size_t lead = 0; lead < run.steps(); ++lead) {
    for (std::size_t index = 0; index < run.origins(); ++index) {
      times.push_back(seconds(grid.start(run.origin(index) + static_cast<Slot>(lead))));
    }
  }
  return table;
}

}  // namespace

std::string learn(Engine& engine, const Table& data, bool refit, Progress progress) {
  const Recorded recorded(data);
  const Recording& recording = recorded.recording;
  const std::optional<Instant> newest = engine.newest_reading();
  std::optional<Instant> last = newest;
  for (std::size_t row = 0; row < recording.times.size(); ++row) {
    last = is_finite(recording.readings[row]) ? std::max(last, std::optional(recording.times[row])) : last;
  }
  if (!last) {
    throw Failure(ErrorCode::not_enough_data, "the data has no load: all are missing");
  }
  Instant now = after_reading(engine, *last);
  Replay replay(recording, {.after = newest, .refits_from = refit ? now - BacktestOptions{}.warm_up : Instant::max()});
  engine.last_given = newest.value_or(Instant::min());
  do {  // A reading that stands for several steps is given only at their end.
    checked(replay.run_until(engine, now, progress));
    now += engine.site().step;
  } while (engine.last_given < *last);
  return replay.failed_refits() > 0 ? replay.last_refit_error().message : "";
}

void expect(Engine& engine, const Table& data) {
  const Recorded recorded(data);
  const Recording& recording = recorded.recording;
  for (std::size_t row = 0; row < recording.times.size(); ++row) {
    const auto cell = [&](std::span<const double> column) {
      const bool fits = !column.empty() && std::abs(column[row]) <= std::numeric_limits<float>::max();
      return fits ? static_cast<float>(column[row]) : missing<float>();
    };
    const Instant time = recording.times[row];
    Weather<float> weather;
    for (const WeatherChannel channel : weather_channels) {
      weather[channel] = cell(recording.weather[channel]);
    }
    checked(engine.expect(time, weather));
    for (std::size_t input = 0; input < Site::max_own_inputs; ++input) {
      if (const float value = cell(recording.own_inputs[input]); is_finite(value)) {
        checked(engine.expect_input(input, time, engine.grid().start(engine.grid().slot(time) + 1), value));
      }
    }
  }
}

Table forecast(Engine& engine, const Table& future, const Question& question) {
  if (!engine.newest_reading()) {
    throw Failure(ErrorCode::not_enough_data, "the forecaster has had no valid reading: call fit() or observe() first");
  }
  Instant next = after_reading(engine, *engine.newest_reading());
  if (!looks_back(engine.site())) {  // A reading may stand for several steps, which need not have ended yet.
    const Instant end = *engine.newest_reading() + engine.site().meter.period;
    next = std::max(next, engine.grid().start(engine.grid().slot(end)));
  }
  if (!engine.timeline().empty()) {
    next = std::max(next, engine.grid().start(engine.timeline().latest() + 1));
  }
  const Instant now = question.origin ? at(*question.origin) : next;
  io::ForecastOptions options{.levels = question.levels,
                              .limit = question.limit,
                              .windows = {},
                              .paths = question.paths,
                              .seed = question.seed};
  if (question.totals) {
    const Grid& grid = engine.grid();
    const auto steps = static_cast<Slot>(engine.site().horizon_steps());
    const Slot first = question.start ? grid.slot(at(*question.start)) - grid.slot(now) : 0;
    const Slot end = question.end ? grid.slot(at(*question.end - 1)) + 1 - grid.slot(now) : steps;
    if (first < 0 || first >= end || end > steps) {
      refuse("start must come before end, and both within the horizon from the origin");
    }
    options.windows = {{.first = static_cast<std::size_t>(first), .count = static_cast<std::size_t>(end - first)}};
  }
  if (!future.empty()) {
    const Recorded recorded(future);
    checked(Replay(recorded.recording, {.after = std::min(now, next)}).run_until(engine, now));
  }
  const io::OwnedForecast<float> made = checked(io::forecast(engine, now, options));

  const Quality& quality = made.quality;
  Table table{{"load_age", {seconds(quality.load_age)}},
              {"lacked_from", {seconds(quality.lacked_from)}},
              {"changed_at", {seconds(quality.changed_at)}}};
  const auto flag = [&](const std::string& name, bool set) { table[name].push_back(set ? 1 : 0); };
  flag("fallback", quality.fallback);
  flag("abnormal", quality.abnormal);
  for (const WeatherChannel channel : weather_channels) {
    flag("lacked", quality.lacked_weather[channel]);
  }
  flag("lacked", quality.lacked_own_inputs);
  std::ranges::transform(made.times, std::back_inserter(table["time"]), [](Instant time) { return seconds(time); });
  append(table["forecast"], made.values);
  append(table["mean"], made.means);
  append(table["quantiles"], made.quantiles);
  append(table["exceedance"], made.exceedance);
  append(table["paths"], made.paths);
  for (const Totals<float>& totals : made.totals) {
    add_totals(table, totals);
    table["peak_time"] = {unknown, seconds(totals.peak_time)};
    table["peak_exceedance"] = {unknown, totals.exceedance};
  }
  return table;
}

std::map<std::string, Table> backtest(Engine& engine, const Table& data, const Question& question, Time every,
                                      Progress progress) {
  const auto instant = [](std::optional<Time> time) { return time ? std::optional(at(*time)) : std::nullopt; };
  const Recorded recorded(data);
  const BacktestOptions options{.from = instant(question.start),
                                .to = instant(question.end),
                                .every = Duration(every),
                                .levels = question.levels,
                                .keep_members = false,
                                .keep_means = true,
                                .keep_totals = true};
  const Backtest<float> run = checked(Backtest<float>::run(engine, recorded.recording, options, {}, progress));
  std::map<std::string, Table> tables;
  tables["forecasts"] = forecasts_of(run, engine.grid());
  for (std::size_t index = 0; index < run.origins(); ++index) {
    const Totals<float> actual = run.actual_totals(index, run.steps());
    add_totals(tables["totals"], run.totals(index).front());
    append(tables["totals"]["actual"], std::array{actual.sum, actual.peak});
  }
  add_scores(tables["scores"], score(run));
  for (std::size_t lead = 0; lead < run.steps(); ++lead) {
    add_scores(tables["scores"], score(run, {.first = lead, .count = 1}));
  }
  tables["summary"]["failed_refits"] = {static_cast<double>(run.summary().failed_refits)};
  return tables;
}

Table accuracy(const Engine& engine, std::optional<Time> ahead) {
  const Accuracy figures = checked(engine.accuracy(ahead ? std::optional(Duration(*ahead)) : std::nullopt));
  return {{"ahead", {seconds(figures.ahead)}},
          {"span", {seconds(figures.span)}},
          {"mae", {figures.mae}},
          {"bias", {figures.bias}},
          {"coverage", {figures.coverage}},
          {"mean_load", {figures.mean_load}},
          {"skill", {figures.skill.value_or(unknown)}}};
}

std::vector<std::tuple<std::string_view, std::uint64_t, Time, std::string_view>> findings(const Engine& engine) {
  constexpr std::array names{"not_finite", "sentinel",  "out_of_range",   "repeated",        "out_of_order", "too_late",
                             "wrong_time", "clock_set", "counter_glitch", "counter_restart", "counter_wrap", "gap",
                             "spike",      "stuck",     "dead",           "bad_input",       "late_input",   "changed"};
  static_assert(names.size() == fault_kinds);
  decltype(findings(engine)) rows;
  for (std::size_t kind = 0; kind < fault_kinds; ++kind) {
    const auto fault = static_cast<Fault>(kind);
    if (const std::optional<Instant> latest = engine.findings().latest(fault)) {
      rows.emplace_back(names[kind], engine.findings().count(fault), latest->time_since_epoch().count(),
                        describe(fault));
    }
  }
  return rows;
}

}  // namespace binding
