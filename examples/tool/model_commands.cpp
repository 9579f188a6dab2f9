#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/io/files.hpp>

#include "tool/commands.hpp"
#include "tool/days_off.hpp"
#include "tool/forecast_output.hpp"
#include "tool/kept_options.hpp"
#include "tool/outputs.hpp"

namespace tool {
namespace {

using namespace loadcast;

EngineResult load_engine(const std::string& path, std::string& note) {
  const io::Result<std::vector<std::byte>> file = io::read_file(path);
  LOADCAST_TRY(file);
  const Result<ModelFileInfo> info = inspect(*file);
  if (!info) {
    return explained(info.error(), path);
  }
  const io::Result<const MethodEntry*> method = find_method(std::string(info->kind));
  if (!method || info->scalar_bytes != sizeof(float)) {
    return io::Error{ErrorCode::wrong_model, path + " holds " + in_quotes(info->kind) + " in " +
                                                 (info->scalar_bytes == sizeof(float) ? "float" : "double") +
                                                 ", but the tool runs forecasters in float: " + joined(method_names())};
  }
  note = info->note;
  return (*method)->load(*file);
}

struct Summary {
  double low = 0;
  double high = 0;
  double mean = 0;
  double size = 0;  // The mean of the absolute values.
  double count = 0;

  void add(double value) {
    if (is_finite(value)) {
      low = count == 0 ? value : std::min(low, value);
      high = count == 0 ? value : std::max(high, value);
      count += 1;
      mean += (value - mean) / count;
      size += (std::abs(value) - size) / count;
    }
  }
};

/// Whether a column lies outside the range of the model's history by more than that range, or is tiny beside it.
template <class Seen>
bool is_unlike(std::span<const double> column, const Timeline<float>& timeline, const Seen& seen) {
  Summary old;
  Summary given;
  for (Slot slot = timeline.begin(); slot < timeline.end(); ++slot) {
    old.add(seen(slot));
  }
  std::ranges::for_each(column, [&](double value) { given.add(value); });
  const double range = old.high - old.low;
  return range > 0 && given.size > 0 &&
         (given.mean > old.high + range || given.mean < old.low - range || 30 * given.size < old.size);
}

/// A file may have the right columns, and still not be the one meant.
void remark_on_fit(const io::Series& series, const Engine& engine) {
  const Timeline<float>& timeline = engine.timeline();
  if (is_unlike(series.load, timeline, [&](Slot slot) { return timeline.measured(slot); })) {
    remark("the load is far from the model's recent one: check the site, --load and the unit");
  }
  for (std::size_t input = 0; input < series.inputs.size(); ++input) {
    if (is_unlike(series.inputs[input].values, timeline,
                  [&](Slot slot) { return timeline.input(timeline.own_input(input), slot); })) {
      remark(in_quotes(series.inputs[input].name) + " is far from the model's input " + std::to_string(input + 1) +
             ": give --inputs in the order that train had");
    }
  }
}

/// Reads a file with the options that `train` was given, or without them where they do not suit it.
io::Result<io::Series> load_as_trained(const ReadArguments& given, const std::string& note) {
  ReadArguments kept = given;
  const std::string taken = take_kept_options(note, kept);
  io::Result<io::Series> series = load_series(kept);
  if (taken.empty()) {
    return series;
  }
  if (series) {
    remark("read as in training, with" + taken);
    return series;
  }
  if (std::error_code ignored; std::filesystem::is_regular_file(given.file, ignored)) {  // A pipe cannot be read again.
    if (io::Result<io::Series> plain = load_series(given)) {
      remark("the options from training do not suit the file, so it was read without" + taken);
      return plain;
    }
  }
  return io::Error{series.error().code, series.error().message + "; the model adds" + taken};
}

/// The forecaster of a model file, with the file's holidays added to its own.
io::Result<Job> resume_job(const ModelArguments& arguments) {
  io::Result<DaysOff> days_off =
      DaysOff::parse(arguments.job.holidays, arguments.job.weekend, arguments.job.holiday_file);
  LOADCAST_TRY(days_off);
  std::string note;
  EngineResult engine = load_engine(arguments.model, note);
  LOADCAST_TRY(engine);
  const Site& site = (*engine)->site();
  ReadArguments read = arguments.job.read;
  read.step = read.step.empty() ? io::format_duration(site.step) : read.step;
  read.options.site_zone = site.zone;
  io::Result<io::Series> series = load_as_trained(read, note);
  if (!series && series.error().code == ErrorCode::not_enough_data) {
    return io::Error{ErrorCode::not_enough_data,
                     series.error().message + "; with --model too, the file needs one load"};
  }
  LOADCAST_TRY(series);
  if (site.kind == ReadingKind::counter || site.meter.stamps == Stamps::end) {
    return io::Error{ErrorCode::wrong_model,
                     "the model takes a live meter's own readings: give it them from a program"};
  }
  if (series->step != site.step) {
    return usage_error("--step: the model's is " + io::format_duration(site.step));
  }
  if (series->kind != site.kind) {
    return usage_error(site.kind == ReadingKind::power
                           ? "the model was trained on power: give --kind power"
                           : "the model was trained on energy: give --kind energy or counter");
  }
  if (series->inputs.size() != site.own_inputs) {
    return usage_error("the model was trained with " + std::to_string(site.own_inputs) +
                       " --inputs: name the same columns, in the same order");
  }
  const io::Result<Holidays> holidays = days_off->apply(site.holidays, *series);
  LOADCAST_TRY(holidays);
  if (const Status set = (*engine)->set_calendar(series->zone, *holidays); !set) {
    return explained(set.error());
  }
  remark_on_fit(*series, **engine);
  Job job{.series = std::move(*series), .trained_unit = unit_in(note)};
  job.engines.push_back(std::move(*engine));
  LOADCAST_TRY(give_weights(job, arguments.job.weights));
  if (const auto weights = job.engines.front()->weights(); weights && weights->learned != weights->in_use) {
    remark("the model learned with weights " + weights_name(weights->learned) + ", and goes on with " +
           weights_name(weights->in_use) + (arguments.job.weights.empty() ? ", the built-in ones: see --weights" : ""));
  }
  return job;
}

/// Gives the forecaster the readings that it has not had, and returns the time at which they end.
io::Result<Instant> catch_up(const Job& job, bool refit) {
  Engine& engine = *job.engines.front();
  Recording recording = job.series.recording();
  recording.known_at = {};  // By now all of it is known.
  std::optional<Instant> last = engine.newest_reading();
  for (std::size_t row = 0; row < recording.times.size(); ++row) {
    if (is_finite(recording.readings[row])) {
      last = std::max(recording.times[row], last.value_or(Instant::min()));
    }
  }
  if (!last) {
    return io::Error{ErrorCode::not_enough_data, "the file has no load: check --load"};
  }
  if (last == engine.newest_reading()) {
    remark("no load is newer than the model's last, at " + io::format_time(*last));
  }
  const Instant end = engine.grid().start(engine.grid().slot(*last) + 1);
  const Instant refits_from = refit ? end - BacktestOptions{}.warm_up : Instant::max();
  const Instant begin = std::max(recording.times.front(), end - BacktestOptions{}.warm_up);
  const Findings before = engine.findings();
  Status status;
  std::optional<Error> failed_refit;
  {
    const ProgressLine line("Learning");
    const auto minutes_to = [&](Instant time) {
      return static_cast<std::size_t>(std::max(time - begin, Duration{}) / std::chrono::minutes(1));
    };
    const auto progress = [&](std::size_t rows, std::size_t /*all*/) {
      return line(minutes_to(recording.times[rows - 1]), minutes_to(end));
    };
    Replay replay(recording, {.after = engine.newest_reading(), .refits_from = refits_from});
    status = replay.run_until(engine, end, progress);
    failed_refit = replay.failed_refits() > 0 ? std::optional(replay.last_refit_error()) : std::nullopt;
  }
  if (!status) {
    return explained(status.error());
  }
  remark_on(engine.findings(), before);
  if (failed_refit) {
    remark(explained(*failed_refit, "a refit failed").message);
  }
  return end;
}

void remark_on_quality(const Quality& quality) {
  std::vector<std::string> lacked = channel_names(quality.lacked_weather);
  if (quality.lacked_own_inputs) {
    lacked.emplace_back("one of the --inputs");
  }
  if (quality.lacked_from) {
    remark("from " + io::format_time(*quality.lacked_from) + " the forecast lacks " + joined(lacked) +
           ": to give them, add rows without a load");
  }
  if (quality.load_age > Duration{}) {
    remark("the newest trusted load is " + io::format_duration(quality.load_age) + " old");
  }
  if (quality.fallback) {
    remark("the method lacked history or inputs for some interval, and the seasonal naive stands in");
  }
}

io::Result<std::size_t> steps_to_forecast(const std::string& horizon, const Site& site) {
  const auto asked = horizon.empty() ? site.horizon : of_option("--horizon", io::parse_duration(horizon));
  LOADCAST_TRY(asked);
  if (*asked > site.horizon || *asked % site.step != Duration{}) {
    return usage_error("--horizon: the model forecasts whole steps of " + io::format_duration(site.step) + ", up to " +
                       io::format_duration(site.horizon));
  }
  return static_cast<std::size_t>(*asked / site.step);
}

}  // namespace

io::Status run_forecast(const ModelArguments& arguments) {
  const io::Result<std::vector<double>> levels = levels_for_format(arguments);
  LOADCAST_TRY(levels);
  LOADCAST_TRY(check_outputs(arguments.job, {arguments.wanted.totals}, arguments.model));
  const bool fresh = arguments.model.empty();
  const io::Result<Job> job = fresh ? prepare_job(with_unit(arguments.job, arguments.unit)) : resume_job(arguments);
  LOADCAST_TRY(job);
  const io::Result<std::string> unit = unit_for_format(arguments, *job);
  LOADCAST_TRY(unit);
  Engine& engine = *job->engines.front();
  const io::Result<std::size_t> steps = steps_to_forecast(arguments.job.horizon, engine.site());
  LOADCAST_TRY(steps);
  const io::Result<Instant> origin = catch_up(*job, fresh);
  LOADCAST_TRY(origin);

  const auto forecast =
      io::forecast(engine, *origin, {.steps = *steps, .levels = *levels, .paths = arguments.wanted.paths});
  if (!forecast) {
    return explained(forecast.error());
  }
  remark_on_quality(forecast->quality);
  if (!fresh && engine.refit_due()) {
    remark("the model is due for a refit: run train again");
  }
  return print_forecast(arguments, engine.site(), *unit, *forecast);
}

io::Status run_train(const ModelArguments& arguments) {
  LOADCAST_TRY(check_outputs(arguments.job, {arguments.model}));
  LOADCAST_TRY(check_model_output(arguments.model));
  const JobArguments given = with_unit(arguments.job, arguments.unit);
  const io::Result<Job> job = prepare_job(given);
  LOADCAST_TRY(job);
  const io::Result<Instant> end = catch_up(*job, true);
  LOADCAST_TRY(end);
  std::vector<std::byte> file;
  const Result<std::size_t> size = job->engines.front()->save(
      [&](std::span<const std::byte> bytes) {
        file.insert(file.end(), bytes.begin(), bytes.end());
        return true;
      },
      note_of(given.read, arguments.unit.empty() ? job->series.unit : arguments.unit));
  if (!size) {
    return explained(size.error());
  }
  LOADCAST_TRY(write_output(arguments.model, file));
  remark("wrote " + arguments.model + ": " + std::string(job->engines.front()->name()) + ", trained up to " +
         io::format_time(*end) + ", " + std::to_string(*size) + " bytes");
  return {};
}

}  // namespace tool
