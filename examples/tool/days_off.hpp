#pragma once

#include <chrono>
#include <loadcast/io/series.hpp>
#include <optional>
#include <string>
#include <vector>

#include "tool/messages.hpp"

namespace tool {

/// What `--holidays`, `--weekend` and `--holiday-file` say of a site's calendar.
class DaysOff {
 public:
  /// Each argument is empty where its option was not given.
  static io::Result<DaysOff> parse(const std::string& region, const std::string& weekend, const std::string& file);

  /// `kept`, from a model file or else the default, as the options and the series' holiday column change it.
  /// The result borrows from `kept` and from this object.
  io::Result<loadcast::Holidays> apply(const loadcast::Holidays& kept, const io::Series& series);

 private:
  io::Status add_file(const loadcast::Zone& zone);

  std::optional<loadcast::Holidays> region_;
  std::optional<std::vector<std::chrono::weekday>> weekend_;
  std::string file_;
  std::vector<loadcast::Date> dates_;
};

/// As `--weekend` takes it, such as "fri,sat".
std::string format_weekend(const loadcast::Holidays& holidays);

}  // namespace tool
