#include <cstdio>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/report.hpp>

#include "tool/commands.hpp"
#include "tool/forecast_output.hpp"
#include "tool/outputs.hpp"
#include "tool/tables.hpp"

namespace tool {
namespace {

using namespace loadcast;
using Entry = io::ReportEntry<float>;

template <class Value, class Parse>
io::Status set_if_given(Value& value, const char* option, const std::string& text, const Parse& parse) {
  if (!text.empty()) {
    const auto parsed = of_option(option, parse(text));
    LOADCAST_TRY(parsed);
    value = *parsed;
  }
  return {};
}

io::Result<BacktestOptions> options_from(const BacktestArguments& arguments, const Zone& zone) {
  BacktestOptions options;
  const auto time = [&](const std::string& text) { return io::parse_time(text, zone); };
  LOADCAST_TRY(set_if_given(options.from, "--from", arguments.from, time));
  LOADCAST_TRY(set_if_given(options.to, "--to", arguments.to, time));
  LOADCAST_TRY(set_if_given(options.every, "--every", arguments.every, io::parse_duration));
  LOADCAST_TRY(set_if_given(options.warm_up, "--warm-up", arguments.warm_up, parse_duration_or_zero));
  options.keep_means = arguments.wanted.mean;
  options.keep_totals = !arguments.wanted.totals.empty() || !arguments.report.empty();
  options.paths = arguments.output.empty() ? 0 : arguments.wanted.paths;
  if (options.from && options.to && *options.to <= *options.from) {
    return usage_error("--to must be after --from");
  }
  return options;
}

void write_rows(io::CsvWriter& writer, const Entry& entry, const Grid& grid, bool named) {
  const Backtest<float>& backtest = *entry.backtest;
  for (std::size_t origin = 0; origin < backtest.origins(); ++origin) {
    for (std::size_t lead = 0; lead < backtest.steps(); ++lead) {
      const Slot first = backtest.origin(origin);
      writer.time(grid.start(first)).time(grid.start(first + static_cast<Slot>(lead)));
      writer.number(backtest.forecast({lead, 1})[origin]);
      if (!backtest.mean().empty()) {
        writer.number(backtest.mean({lead, 1})[origin]);
      }
      for (std::size_t level = 0; level < backtest.levels().size(); ++level) {
        writer.number(backtest.quantile(level, {lead, 1})[origin]);
      }
      for (std::size_t path = 0; path < backtest.paths(); ++path) {
        writer.number(backtest.path(path, {lead, 1})[origin]);
      }
      writer.number(backtest.actual({lead, 1})[origin]);
      (named ? writer.text(entry.name) : writer).end_row();
    }
  }
}

io::Status write_tables(const BacktestArguments& arguments, std::span<const Entry> entries, const Grid& grid) {
  const bool named = entries.size() > 1;
  const std::span<const double> levels = entries.front().backtest->levels();
  const auto forecasts = [&](io::CsvWriter& writer) {
    name_columns(writer.text("origin").text("time"), levels, arguments.wanted);
    writer.text("actual");
    (named ? writer.text("method") : writer).end_row();
    for (const Entry& entry : entries) {
      write_rows(writer, entry, grid, named);
    }
  };
  const auto totals = [&](io::CsvWriter& writer) {
    name_totals(writer, levels, named);
    for (const Entry& entry : entries) {
      const Backtest<float>& backtest = *entry.backtest;
      for (std::size_t origin = 0; origin < backtest.origins(); ++origin) {
        write_totals(writer, grid.start(backtest.origin(origin)), backtest.totals(origin).front(),
                     backtest.actual_totals(origin, backtest.steps()), named ? entry.name : "");
      }
    }
  };
  LOADCAST_TRY(arguments.output.empty() ? io::Status{} : write_table(arguments.output, forecasts));
  return arguments.wanted.totals.empty() ? io::Status{} : write_table(arguments.wanted.totals, totals);
}

io::Status write_report(const BacktestArguments& arguments, const Job& job, std::span<const Entry> entries) {
  const std::string& path = arguments.job.read.file;
  const io::Result<std::string> page =
      io::render_report(job.engines.front()->site(), entries,
                        {.title = path.substr(path.rfind('/') + 1),
                         .unit = arguments.unit.empty() ? job.series.unit : arguments.unit,
                         .notes = job.series.notes});
  LOADCAST_TRY(page);
  return write_output(arguments.report, std::as_bytes(std::span(*page)));
}

void remark_on_run(const Entry& entry) {
  const std::string name(entry.name);
  const BacktestSummary& summary = entry.backtest->summary();
  if (summary.failed_refits > 0) {
    remark(name + ": " + std::to_string(summary.failed_refits) + " of " + std::to_string(summary.refits) +
           " refits failed, the last because " + summary.last_refit_error.message);
  }
  if (summary.fallbacks > 0) {
    remark(name + ": at " + std::to_string(summary.fallbacks) + " of " + std::to_string(entry.backtest->origins()) +
           " origins it lacked history or inputs for some interval, and the seasonal naive stood in");
  }
}

}  // namespace

io::Status run_backtest(const BacktestArguments& arguments) {
  const io::Result<std::vector<double>> levels = parse_levels(arguments.quantiles);
  LOADCAST_TRY(levels);
  LOADCAST_TRY(options_from(arguments, Zone{}));  // Before the file is read, which may take a while.
  LOADCAST_TRY(check_outputs(arguments.job, {arguments.output, arguments.report, arguments.wanted.totals}));
  const io::Result<Job> job = prepare_job(arguments.job, true);
  LOADCAST_TRY(job);
  io::Result<BacktestOptions> options = options_from(arguments, job->series.zone);
  LOADCAST_TRY(options);
  options->levels = *levels;

  std::vector<Backtest<float>> backtests;
  std::vector<Entry> entries;
  backtests.reserve(job->engines.size());
  for (const auto& engine : job->engines) {
    const ProgressLine progress("Backtesting " + std::string(engine->name()));
    Result<Backtest<float>> backtest = Backtest<float>::run(*engine, job->series.recording(), *options, {}, progress);
    if (!backtest) {
      const std::string span = "with data from " + io::format_time(job->series.times.front()) + " to " +
                               io::format_time(job->series.times.back());
      return explained(backtest.error(), backtest.error().code == ErrorCode::not_enough_data ? span : "");
    }
    backtests.push_back(std::move(*backtest));
    entries.push_back({.name = engine->name(), .backtest = &backtests.back(), .members = engine->member_names()});
  }
  if (const Result<Scores> scores = score(backtests.front()); !scores) {
    return explained(scores.error(), "in the period that was forecast");
  }

  const Grid& grid = job->engines.front()->grid();
  if (arguments.output.empty() && (arguments.wanted.mean || arguments.wanted.paths > 0)) {
    remark("--mean and --paths add columns to --output, which was not given");
  }
  remark_on(backtests.front().findings());
  std::ranges::for_each(entries, remark_on_run);
  std::FILE* const table =
      std::ranges::any_of(std::array{arguments.output, arguments.report, arguments.wanted.totals}, is_standard_output)
          ? stderr
          : stdout;
  print_scores(table, entries, grid);
  if (!job->series.weather.empty()) {
    std::fputs("\nThe file's weather served as the weather forecast. If it was observed, live errors will be larger.\n",
               table);
  }
  std::fflush(table);
  LOADCAST_TRY(write_tables(arguments, entries, grid));
  return arguments.report.empty() ? io::Status{} : write_report(arguments, *job, entries);
}

}  // namespace tool
