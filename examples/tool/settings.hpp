#pragma once

#include <charconv>
#include <concepts>
#include <initializer_list>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace tool {

/// The `key = value` lines of a --config file.
struct Config {
  struct Line {
    std::size_t number = 0;
    std::string key;
    std::string value;
    bool used = false;
  };

  std::string path;
  std::vector<Line> lines;
  std::vector<std::string> known_keys;

  static loadcast::io::Result<Config> read(const std::string& path);

  /// Fails on a line that no `Settings` has used.
  loadcast::io::Status check_all_used() const;
};

/// Names options for --config: a call sets one field from the configuration, and lists it for `inspect`.
class Settings {
 public:
  explicit Settings(Config& config) : config_(&config) {}

  void operator()(std::string_view key, bool& field) { (*this)(key, field, {"false", "true"}); }
  void operator()(std::string_view key, double& field);
  void operator()(std::string_view key, loadcast::Duration& field);

  template <std::integral Whole>
  void operator()(std::string_view key, Whole& field) {
    if (const Config::Line* const line = find(key)) {
      const char* const end = line->value.data() + line->value.size();
      const auto [stop, error] = std::from_chars(line->value.data(), end, field);
      require(error == std::errc{} && stop == end, *line, "a whole number");
    }
    list(key, std::to_string(field));
  }

  /// An enumeration, with the names of its values in order.
  template <class Choice>
  void operator()(std::string_view key, Choice& field, std::initializer_list<std::string_view> names) {
    field = static_cast<Choice>(choose(key, static_cast<std::size_t>(field), names));
  }

  const loadcast::io::Status& status() const { return status_; }

  /// Every option named so far, as lines of a configuration.
  const std::string& listing() const { return listing_; }

 private:
  const Config::Line* find(std::string_view key);
  void require(bool holds, const Config::Line& line, const std::string& expected);
  void list(std::string_view key, const std::string& value);
  std::size_t choose(std::string_view key, std::size_t current, std::span<const std::string_view> names);

  Config* config_;
  loadcast::io::Status status_;
  std::string listing_;
};

}  // namespace tool
