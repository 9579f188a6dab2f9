#include "tool/settings.hpp"

#include <algorithm>
#include <cstdlib>
#include <loadcast/io/files.hpp>
#include <loadcast/io/text_values.hpp>

#include "tool/messages.hpp"

namespace tool {
namespace {

std::string trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\xEF\xBB\xBF";  // With the byte-order mark that some editors write.
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(blanks) + 1));
}

std::string place(const Config& config, std::size_t line) {
  return config.path + ", line " + std::to_string(line) + ": ";
}

}  // namespace

io::Result<Config> Config::read(const std::string& path) {
  const io::Result<std::vector<std::byte>> bytes = io::read_file(path, 1U << 20U);
  LOADCAST_TRY(bytes);
  Config config{.path = path};
  std::size_t number = 0;
  for (const std::string& whole : split({reinterpret_cast<const char*>(bytes->data()), bytes->size()}, '\n')) {
    ++number;
    const std::string line = trimmed(whole.substr(0, whole.find('#')));
    const std::size_t equals = line.find('=');
    if (line.empty()) {
      continue;
    }
    if (equals == std::string::npos) {
      return usage_error(place(config, number) + "write a setting as key = value");
    }
    const std::string key = trimmed(line.substr(0, equals));
    if (std::ranges::find(config.lines, key, &Line::key) != config.lines.end()) {
      return usage_error(place(config, number) + in_quotes(key) + " is set twice: keep one line");
    }
    config.lines.push_back({.number = number, .key = key, .value = trimmed(line.substr(equals + 1))});
  }
  return config;
}

io::Status Config::check_all_used() const {
  const auto unused = std::ranges::find(lines, false, &Line::used);
  if (unused == lines.end()) {
    return {};
  }
  return usage_error(place(*this, unused->number) + unknown("setting", unused->key, known_keys));
}

void Settings::operator()(std::string_view key, double& field) {
  if (const Config::Line* const line = find(key)) {
    const std::optional<double> number = parse_number(line->value);
    require(number.has_value(), *line, "a number");
    field = number.value_or(field);
  }
  list(key, io::format_number(field));
}

void Settings::operator()(std::string_view key, loadcast::Duration& field) {
  if (const Config::Line* const line = find(key)) {
    const io::Result<loadcast::Duration> duration = parse_duration_or_zero(line->value);
    require(duration.has_value(), *line, "a duration such as 15m, 7h or 10d");
    field = duration.value_or(field);
  }
  list(key, io::format_duration(field));
}

const Config::Line* Settings::find(std::string_view key) {
  if (std::ranges::find(config_->known_keys, key) == config_->known_keys.end()) {
    config_->known_keys.emplace_back(key);
  }
  const auto line = std::ranges::find(config_->lines, key, &Config::Line::key);
  if (line == config_->lines.end()) {
    return nullptr;
  }
  line->used = true;
  return &*line;
}

void Settings::require(bool holds, const Config::Line& line, const std::string& expected) {
  if (!holds && status_) {
    status_ = usage_error(place(*config_, line.number) + line.key + " must be " + expected + ", not " +
                          in_quotes(line.value));
  }
}

void Settings::list(std::string_view key, const std::string& value) {
  listing_.append(key).append(" = ").append(value).append("\n");
}

std::size_t Settings::choose(std::string_view key, std::size_t current, std::span<const std::string_view> names) {
  if (const Config::Line* const line = find(key)) {
    const auto found = std::ranges::find(names, line->value);
    require(found != names.end(), *line, "one of " + joined({names.begin(), names.end()}));
    current = found == names.end() ? current : static_cast<std::size_t>(found - names.begin());
  }
  list(key, current < names.size() ? std::string(names[current]) : std::to_string(current));
  return current;
}

}  // namespace tool
