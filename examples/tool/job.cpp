#include "tool/job.hpp"

#include <algorithm>
#include <cstdio>
#include <loadcast/io/files.hpp>
#include <loadcast/io/text_values.hpp>

#include "tool/days_off.hpp"

namespace tool {
namespace {

using namespace loadcast;

/// All of the site that the file has no say in.
io::Result<Site> site_from(const JobArguments& arguments) {
  Site site{.lower_bound = arguments.lower_bound, .upper_bound = arguments.upper_bound};
  if (arguments.latitude && arguments.longitude) {
    site.location = Location{.latitude = *arguments.latitude, .longitude = *arguments.longitude};
  }
  if (const Status valid = site.validate(); !valid) {  // The horizon can be checked only once the step is known.
    return explained(valid.error());
  }
  if (!arguments.horizon.empty()) {
    const auto horizon = of_option("--horizon", io::parse_duration(arguments.horizon));
    LOADCAST_TRY(horizon);
    site.horizon = *horizon;
  }
  return site;
}

}  // namespace

io::Result<Job> prepare_job(const JobArguments& arguments, bool several_methods) {
  std::vector<const MethodEntry*> chosen;
  for (const std::string& name : split(arguments.method.empty() ? default_method() : arguments.method, ',')) {
    const io::Result<const MethodEntry*> method = find_method(name);
    LOADCAST_TRY(method);
    if (std::ranges::find(chosen, *method) == chosen.end()) {
      chosen.push_back(*method);
    }
  }
  if (chosen.size() > 1 && !several_methods) {
    return usage_error("--method: give one method; only backtest compares several");
  }
  io::Result<Site> site = site_from(arguments);
  LOADCAST_TRY(site);
  io::Result<DaysOff> days_off = DaysOff::parse(arguments.holidays, arguments.weekend, arguments.holiday_file);
  LOADCAST_TRY(days_off);
  io::Result<Config> config = arguments.config.empty() ? Config{} : Config::read(arguments.config);
  LOADCAST_TRY(config);
  io::Result<io::Series> series = load_series(arguments.read);
  LOADCAST_TRY(series);

  Job job{.series = std::move(*series)};
  Settings settings(*config);
  name_cleaning(settings, site->cleaning);
  *site = job.series.site(*site);
  const io::Result<Holidays> holidays = days_off->apply({}, job.series);
  LOADCAST_TRY(holidays);
  site->holidays = *holidays;
  if (const Status valid = site->validate(); !valid) {
    return explained(valid.error(), "with steps of " + io::format_duration(site->step));
  }
  for (const MethodEntry* method : chosen) {
    EngineResult engine = method->create(*site, settings);
    LOADCAST_TRY(engine);
    job.engines.push_back(std::move(*engine));
  }
  LOADCAST_TRY(config->check_all_used());
  LOADCAST_TRY(give_weights(job, arguments.weights));
  return job;
}

io::Status give_weights(const Job& job, const std::string& path) {
  if (path.empty()) {
    return {};
  }
  if (std::ranges::none_of(job.engines, [](const auto& engine) { return engine->weights().has_value(); })) {
    return usage_error("--weights: " + std::string(job.engines.front()->name()) + " has no pretrained network");
  }
  const io::Result<std::vector<std::byte>> file = io::read_file(path);
  LOADCAST_TRY(file);
  if (file->empty()) {
    return io::Error{ErrorCode::corrupt_file, path + " is empty: give a file that examples/training/run wrote"};
  }
  for (const std::unique_ptr<Engine>& engine : job.engines) {
    if (const Status given = engine->set_weights(*file); !given) {
      return explained(given.error(), path);
    }
  }
  return {};
}

std::string weights_name(std::uint32_t id) {
  std::string name(8, '0');
  std::snprintf(name.data(), name.size() + 1, "%08x", static_cast<unsigned>(id));
  return name;
}

io::Result<const MethodEntry*> find_method(const std::string& name) {
  const auto found = std::ranges::find(methods(), name, &MethodEntry::name);
  if (found == methods().end()) {
    return usage_error(unknown("method", name, method_names()));
  }
  return &*found;
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const MethodEntry& method : methods()) {
    names.emplace_back(method.name);
  }
  std::ranges::sort(names);
  return names;
}

std::string default_method() {
  for (const char* name : {"auto", "edge"}) {
    if (find_method(name)) {
      return name;
    }
  }
  return "seasonal-naive";
}

void name_cleaning(Settings& settings, CleaningOptions& options) {
  settings("cleaning.spikes", options.spikes);
  settings("cleaning.stuck", options.stuck);
  settings("cleaning.dead", options.dead);
  settings("cleaning.longest_fault", options.longest_fault);
}

io::Result<std::vector<double>> parse_levels(const std::string& text) {
  std::vector<double> levels;
  for (const std::string& part : text == "none" ? std::vector<std::string>{} : split(text, ',')) {
    levels.push_back(parse_number(part).value_or(0));
    if (levels.back() <= 0 || levels.back() >= 1) {
      return usage_error("--quantiles: " + in_quotes(part) + " is not between 0 and 1: write levels as 0.1,0.5,0.9");
    }
  }
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

std::vector<std::string> channel_names(const WeatherChannels& channels) {
  std::vector<std::string> names;
  for (const WeatherChannel channel : weather_channels) {
    if (channels[channel]) {
      names.emplace_back(to_string(channel));
    }
  }
  return names;
}

void remark_on(const Findings& findings, const Findings& before) {
  for (std::size_t kind = 0; kind < fault_kinds; ++kind) {
    const auto fault = static_cast<Fault>(kind);
    if (const std::uint64_t count = findings.count(fault) - before.count(fault); count > 0) {
      remark(std::string(describe(fault)) + " (" + std::to_string(count) + ")");
    }
  }
}

}  // namespace tool
