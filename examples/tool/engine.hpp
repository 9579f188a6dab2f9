#pragma once

#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/findings.hpp>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tool/messages.hpp"
#include "tool/settings.hpp"

namespace tool {

/// A Forecaster whose method is chosen at run time.
class Engine {
 public:
  using Scalar = float;
  using Instant = loadcast::Instant;
  using Status = loadcast::Status;

  /// The checksums of the weights in use, and of those with which it last learned.
  struct Weights {
    std::uint32_t in_use = 0;
    std::uint32_t learned = 0;
  };

  virtual ~Engine() = default;

  virtual Status observe(Instant time, double reading) = 0;
  virtual Status expect(Instant time, const loadcast::Weather<float>& weather) = 0;
  virtual Status expect_input(std::size_t input, Instant from, Instant to, float value) = 0;
  virtual Status set_calendar(const loadcast::Zone& zone, const loadcast::Holidays& holidays) = 0;
  virtual loadcast::Result<loadcast::Quality> forecast(Instant now, const loadcast::Forecast<float>& out) = 0;

  /// A method that is not pretrained has no weights, and ignores a file.
  virtual std::optional<Weights> weights() const = 0;
  virtual Status set_weights(std::vector<std::byte> file) = 0;

  virtual loadcast::Result<loadcast::Accuracy> accuracy() const = 0;
  virtual bool refit_due() const = 0;
  virtual loadcast::Result<loadcast::RefitOutcome> refit() = 0;

  virtual std::string_view name() const = 0;
  virtual std::span<const std::string_view> member_names() const = 0;
  virtual const loadcast::Timeline<float>& timeline() const = 0;
  virtual const loadcast::Findings& findings() const = 0;
  virtual std::optional<Instant> newest_reading() const = 0;
  virtual void list_options(Settings& settings) const = 0;
  virtual loadcast::Result<std::size_t> memory_needed() const = 0;
  virtual loadcast::Result<std::size_t> save(loadcast::Sink sink, std::string_view note) const = 0;

  const loadcast::Site& site() const { return timeline().site(); }
  const loadcast::Grid& grid() const { return timeline().grid(); }
};

using EngineResult = io::Result<std::unique_ptr<Engine>>;

struct MethodEntry {
  std::string_view name;
  EngineResult (*create)(const loadcast::Site& site, Settings& settings);
  EngineResult (*load)(std::span<const std::byte> file);
};

/// The methods that were built in. Each file in methods/ adds its own before `main` starts.
inline std::vector<MethodEntry>& methods() {
  static std::vector<MethodEntry> table;
  return table;
}

}  // namespace tool
