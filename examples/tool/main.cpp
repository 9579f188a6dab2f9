#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <loadcast/core/config.hpp>
#include <new>

#include "tool/commands.hpp"
#include "tool/read_command.hpp"

namespace tool {
namespace {

void add_number(CLI::App& command, const char* name, std::optional<double>& value, const char* help) {
  command.add_option_function<double>(name, [&value](double given) { value = given; }, help)->type_name("NUMBER");
}

/// An empty path, as an unset shell variable gives, must not pass for an option that was left out.
void name_as_file(CLI::Option* option) {
  option->type_name("FILE")->check(
      [](const std::string& path) { return path.empty() ? "the file's name is empty" : ""; });
}

void add_job_options(CLI::App& command, JobArguments& job) {
  command.option_defaults()->group("Forecasting options");
  command.add_option("--method", job.method, joined(method_names()) + " (default: " + default_method() + ")")
      ->type_name("NAME");
  command.add_option("--horizon", job.horizon, "How far ahead to forecast, up to 15d (default: 24h)")->type_name("D");
  command.add_option("--holidays", job.holidays, "Public holidays, as NL, US or DE-BY; a holiday column adds to them")
      ->type_name("REGION");
  name_as_file(command.add_option("--holiday-file", job.holiday_file,
                                  "The site's own days off: iCalendar, or a date such as 2025-12-24 on each line"));
  command.add_option("--weekend", job.weekend, "As fri,sat, or none (default: the region's, or sat,sun)")
      ->type_name("DAYS");
  name_as_file(
      command.add_option("--config", job.config, "Lines of key = value for the method; inspect lists the keys"));
  add_number(command, "--latitude", job.latitude, "Degrees north, to give a site with PV the sun's height");
  add_number(command, "--longitude", job.longitude, "Degrees east");
  add_number(command, "--lower-bound", job.lower_bound, "No forecast lies below this");
  add_number(command, "--upper-bound", job.upper_bound, "No forecast lies above this");
  command.get_option("--latitude")->needs("--longitude");
  command.get_option("--longitude")->needs("--latitude");
  command.option_defaults()->group("Reading options");
  add_read_options(command, job.read);
}

/// Not for `schedule`, whose option of this name weighs the leads.
void add_weights(CLI::App& command, JobArguments& job) {
  name_as_file(
      command.add_option("--weights", job.weights, "Your own weights for tiny and auto, from examples/training")
          ->group("Forecasting options"));
}

void add_quantiles(CLI::App& command, std::string& levels) {
  command.add_option("--quantiles", levels, "Levels between 0 and 1, or none (default: " + levels + ")")
      ->type_name("LEVELS");
}

void add_outputs(CLI::App& command, OutputArguments& wanted) {
  command.add_flag("--mean", wanted.mean, "Add the column mean, which adds up to the expected energy");
  command.add_option("--paths", wanted.paths, "Add the columns path1 to pathN: equally likely courses of the load")
      ->type_name("N")
      ->check(CLI::Range(1, 10000).description(""));
  name_as_file(command.add_option("--totals", wanted.totals,
                                  "Write the horizon's sum and peak as CSV: origin,quantity,mean,q...,actual"));
}

CLI::App* add_backtest(CLI::App& app, BacktestArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("backtest", "Forecast a file's past as if live, and print the errors by lead");
  const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
    command.add_option(name, value, help)->type_name(type);
  };
  add("--from", arguments.from, "TIME", "The first origin (default: the file's middle, or a year before its end)");
  add("--to", arguments.to, "TIME", "Origins lie before this (default: as far as the horizon fits)");
  add("--every", arguments.every, "D", "The time between origins (default: about 5h; 1h at shorter horizons)");
  add("--warm-up", arguments.warm_up, "D", "Refits start this long before the first origin (default: 28d)");
  name_as_file(command.add_option("--output", arguments.output,
                                  "Write every forecast as CSV: origin,time,forecast,q...,actual"));
  name_as_file(command.add_option("--report", arguments.report, "Write a self-contained HTML page with charts"));
  add("--unit", arguments.unit, "TEXT", "The load's unit, such as kW, for the report's axes");
  add_quantiles(command, arguments.quantiles);
  add_outputs(command, arguments.wanted);
  add_job_options(command, arguments.job);
  add_weights(command, arguments.job);
  command.footer("--method a,b,c compares methods. " + command.get_footer());
  return &command;
}

CLI::App* add_forecast(CLI::App& app, ModelArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("forecast", "Print a forecast from the last load on; later rows are the weather forecast");
  CLI::Option* const model =
      command.add_option("--model", arguments.model, "Go on from a trained model, with the file's newer readings");
  add_quantiles(command, arguments.quantiles);
  add_outputs(command, arguments.wanted);
  command.add_option("--format", arguments.format, "csv, json, or for a controller s2, emhass or evcc (default: csv)")
      ->type_name("NAME");
  command.add_option("--unit", arguments.unit, "W, kW, MW, Wh, kWh or MWh: the load's, where the file does not say")
      ->type_name("UNIT");
  add_job_options(command, arguments.job);
  add_weights(command, arguments.job);
  name_as_file(model);
  model->excludes("--method", "--config", "--latitude", "--lower-bound", "--upper-bound");
  return &command;
}

CLI::App* add_train(CLI::App& app, ModelArguments& arguments) {
  CLI::App& command = *app.add_subcommand("train", "Learn from a file and write a model file");
  name_as_file(command.add_option("--model", arguments.model, "The model file to write")->required());
  command.add_option("--unit", arguments.unit, "The load's unit, such as kW, to keep in the model file")
      ->type_name("TEXT");
  add_job_options(command, arguments.job);
  add_weights(command, arguments.job);
  return &command;
}

CLI::App* add_split(CLI::App& app, JobArguments& job) {
  CLI::App& command = *app.add_subcommand("split", "Estimate the PV generation and the consumption behind a net meter");
  add_number(command, "--latitude", job.latitude, "Degrees north");
  add_number(command, "--longitude", job.longitude, "Degrees east");
  command.get_option("--latitude")->required();
  command.get_option("--longitude")->required();
  command.add_option("--holidays", job.holidays, "Public holidays, as NL, US or DE-BY")->type_name("REGION");
  add_read_options(command, job.read);
  return &command;
}

CLI::App* add_schedule(CLI::App& app, ScheduleArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("schedule", "Choose which forecasts each run recomputes, and compare with four rivals");
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    return command.add_option(name, value, help)->type_name(type);
  };
  add("--budget", arguments.budget, "N", "The most intervals that one run recomputes");
  auto* const deadline =
      add("--deadline", arguments.deadline, "D", "Derive the budget from the time that a run may take");
  deadline->excludes("--budget")
      ->needs(add("--forecast-seconds", arguments.forecast_seconds, "NUMBER", "The time for one interval")
                  ->needs(deadline));
  add("--setup-seconds", arguments.setup_seconds, "NUMBER", "The time for a run to start (default: 0)")
      ->needs(deadline);
  add("--sites", arguments.sites, "N", "How many sites share the deadline (default: 1)")->needs(deadline);
  command.add_flag("--search", arguments.search, "Use the best budget up to that");
  command.add_flag("--fill", arguments.fill, "Spend all of the budget, even where no gain is expected");
  add("--weights", arguments.weights, "LIST", "How much each 24 hours of lead matter, as 4,2,1; the last goes on");
  add("--every", arguments.every, "D", "The time between runs (default: 1h)");
  add("--from", arguments.from, "TIME", "The day of the first run (default: a third in, or a year before the end)");
  add_job_options(command, arguments.job);
  command.get_option("--method")->description(joined(method_names()) + " (default: arx-narx)");
  command.get_option("--horizon")->description("Whole days, today included, up to 15d (default: 10d)");
  return &command;
}

/// Finds the first word that names no command or option, and suggests one.
io::Status check_spelling(CLI::App& app, const std::vector<std::string>& words) {
  std::vector<std::string> commands;
  const CLI::App* chosen = &app;
  for (const CLI::App* command : app.get_subcommands({})) {
    commands.push_back(command->get_name());
    chosen = !words.empty() && command->get_name() == words[0] ? command : chosen;
  }
  if (chosen == &app && !words.empty() && !words[0].starts_with('-')) {
    return usage_error(unknown("command", words[0], commands));
  }
  std::vector<std::string> options;
  for (const CLI::Option* option : chosen->get_options()) {
    for (const std::string& name : option->get_lnames()) {
      options.push_back("--" + name);
    }
  }
  for (const std::string& word : words) {
    const std::string name = word.substr(0, word.find('='));
    const bool like_option = name.size() > 2 && name[0] == '-' && !parse_number(name);
    if (like_option && std::ranges::find(options, name) == options.end()) {
      return usage_error(chosen == &app ? "start with a command: " + joined(commands)
                                        : unknown("option", name, options));
    }
  }
  return {};
}

int run(int count, char** words) {
  CLI::App app("Forecasts electric load from a CSV file of load and weather.", "loadcast");
  app.footer(
      "Times are written 2024-01-31T12:00:00Z, or without Z on the site's clock. Durations: 15m, 7h, 10d.\n"
      "Exit status: 0, 1 for bad input, 2 for bad usage. loadcast COMMAND --help lists a command's options.");
  app.set_version_flag("--version", "loadcast " + std::to_string(LOADCAST_VERSION_MAJOR) + "." +
                                        std::to_string(LOADCAST_VERSION_MINOR) + "." +
                                        std::to_string(LOADCAST_VERSION_PATCH));
  app.require_subcommand(0, 1);
  int status = 2;

  ReadArguments read;
  CLI::App* const read_command =
      app.add_subcommand("read", "Print a file as it is understood: a row for each interval");
  add_read_options(*read_command, read);
  read_command->callback([&] { status = conclude(run_read(read)); });

  BacktestArguments backtest;
  add_backtest(app, backtest)->callback([&] { status = conclude(run_backtest(backtest)); });

  ModelArguments model;
  add_forecast(app, model)->callback([&] { status = conclude(run_forecast(model)); });
  add_train(app, model)->callback([&] { status = conclude(run_train(model)); });

  CLI::App* const inspect = app.add_subcommand("inspect", "Verify and describe a model file");
  inspect->add_option("model", model.model, "The model file")->type_name("FILE")->required();
  inspect->callback([&] { status = conclude(run_inspect(model.model)); });

  ScheduleArguments schedule;
  add_schedule(app, schedule)->callback([&] { status = conclude(run_schedule(schedule)); });

  JobArguments net;
  add_split(app, net)->callback([&] { status = conclude(run_split(net)); });

  std::string folder = "loadcast-demo";
  CLI::App* const demo = app.add_subcommand("demo", "Backtest, report on and forecast a synthetic site with PV");
  demo->add_option("--folder", folder, "Where its files go (default: " + folder + ")")->type_name("FOLDER");
  demo->callback([&] { status = conclude(run_demo(folder)); });

  try {
    app.parse(count, words);
  } catch (const CLI::Success& shown) {
    return app.exit(shown);
  } catch (const CLI::ParseError& error) {
    const io::Status spelling = check_spelling(app, {words + 1, words + count});
    return conclude(spelling ? usage_error(std::string(error.what()) + "; see --help") : spelling.error());
  }
  if (app.get_subcommands().empty()) {
    std::fputs(app.help().c_str(), stderr);
  }
  return status;
}

}  // namespace
}  // namespace tool

int main(int count, char** words) {
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error like a full disk.
  try {
    return tool::run(count, words);
  } catch (const std::bad_alloc&) {
    std::fputs("loadcast: out of memory: use a part of the file, or a longer --step\n", stderr);
    return 1;
  }
}
