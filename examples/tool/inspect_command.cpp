#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <loadcast/io/files.hpp>
#include <loadcast/io/text_values.hpp>

#include "tool/commands.hpp"
#include "tool/days_off.hpp"
#include "tool/kept_options.hpp"

namespace tool {
namespace {

using namespace loadcast;

void show(const char* label, const std::string& value) {
  std::printf("%-16s%s\n", label, value.empty() ? "none" : value.c_str());
}

/// A file's text may hold control characters.
std::string printable(std::string_view text) {
  std::string out(text);
  std::ranges::replace_if(out, [](char letter) { return static_cast<unsigned char>(letter) < ' '; }, '?');
  return out;
}

void show_site(const Site& site, Instant now) {
  const auto number = [](const std::optional<double>& value) { return value ? io::format_number(*value) : ""; };
  constexpr std::array kinds{"power", "energy", "counter"};
  show("readings", kinds.at(static_cast<std::size_t>(site.kind)));
  show("step", io::format_duration(site.step));
  show("horizon", io::format_duration(site.horizon));
  show("UTC offset", io::format_number(static_cast<double>(site.zone.offset(now).count()) / 3600) + "h");
  show("holidays", std::to_string(site.holidays.rules().size()) + " rules, " +
                       std::to_string(site.holidays.dates().size()) + " dates");
  show("weekend", format_weekend(site.holidays));
  show("weather", joined(channel_names(site.weather)));
  show("own inputs", std::to_string(site.own_inputs));
  show("location", site.location ? number(site.location->latitude) + ", " + number(site.location->longitude) : "");
  show("lower bound", number(site.lower_bound));
  show("upper bound", number(site.upper_bound));
}

}  // namespace

io::Status run_inspect(const std::string& model) {
  const io::Result<std::vector<std::byte>> file = io::read_file(model);
  LOADCAST_TRY(file);
  const Result<ModelFileInfo> info = inspect(*file);
  if (!info) {
    return explained(info.error(), model);
  }
  show("kind", printable(info->kind));
  show("format", "version " + std::to_string(info->version) + ", checksum right");
  show("scalar", info->scalar_bytes == sizeof(float) ? "float" : "double");
  show("file", std::to_string(info->file_bytes) + " bytes");
  const io::Result<const MethodEntry*> method = find_method(std::string(info->kind));
  if (!method || info->scalar_bytes != sizeof(float)) {
    return {};  // A model that the tool does not run.
  }
  const EngineResult loaded = (*method)->load(*file);
  LOADCAST_TRY(loaded);
  const Engine& engine = **loaded;
  const std::optional<Instant> newest = engine.newest_reading();
  show("memory", std::to_string(engine.memory_needed().value_or(0)) + " bytes");
  show("members", joined({engine.member_names().begin(), engine.member_names().end()}));
  if (const std::optional<Engine::Weights> weights = engine.weights()) {
    show("weights", weights_name(weights->learned) + (weights->learned == weights->in_use ? ", built in" : ""));
  }
  show_site(engine.site(), newest.value_or(Instant{}));
  ReadArguments read;
  const std::string kept = take_kept_options(info->note, read);
  show("unit", printable(unit_in(info->note)));
  show("reading options", printable(kept.substr(kept.empty() ? 0 : 1)));
  show("loads kept from",
       engine.timeline().empty() ? "" : io::format_time(engine.grid().start(engine.timeline().begin())));
  show("newest reading", newest ? io::format_time(*newest) : "");
  if (const Result<Accuracy> accuracy = engine.accuracy()) {
    std::array<char, 96> text{};
    std::snprintf(text.data(), text.size(), "MAE %.3g, bias %.3g, %.0f %% in the 80 %% band", accuracy->mae,
                  accuracy->bias, 100 * accuracy->coverage);
    const std::string skill =
        accuracy->skill ? ", skill " + io::format_number(std::round(100 * *accuracy->skill) / 100) : "";
    show("recent accuracy", io::format_duration(accuracy->ahead) + " ahead: " + text.data() + skill);
  }
  show("refit due", engine.refit_due() ? "yes" : "no");
  for (std::size_t age = engine.findings().size(); age-- > 0;) {
    const Finding& finding = engine.findings()[age];
    show("finding", io::format_time(finding.time) + " " + std::string(describe(finding.fault)) + " (" +
                        std::to_string(finding.count) + ")");
  }
  Config none;
  Settings settings(none);
  CleaningOptions cleaning = engine.site().cleaning;
  engine.list_options(settings);
  name_cleaning(settings, cleaning);
  std::printf("\n# Its settings, as for --config\n%s", settings.listing().c_str());
  return {};
}

}  // namespace tool
