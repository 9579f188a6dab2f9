#pragma once

#include <loadcast/basic_forecaster.hpp>
#include <utility>

#include "tool/engine.hpp"

namespace tool {

/// `NameOptions` calls its Settings once for each option that --config may set.
template <class Method, void (*NameOptions)(Settings&, typename Method::Options&)>
class EngineOf final : public Engine {
 public:
  using Forecaster = loadcast::Forecaster<float, Method>;

  explicit EngineOf(Forecaster forecaster) : forecaster_(std::move(forecaster)) {}

  static EngineResult create(const loadcast::Site& site, Settings& settings) {
    typename Method::Options options{};
    NameOptions(settings, options);
    LOADCAST_TRY(settings.status());
    return wrap(Forecaster::create(site, options));
  }
  static EngineResult load(std::span<const std::byte> file) { return wrap(Forecaster::load(file)); }

  Status observe(Instant time, double reading) override { return forecaster_.observe(time, reading); }
  Status expect(Instant time, const loadcast::Weather<float>& weather) override {
    return forecaster_.expect(time, weather);
  }
  Status expect_input(std::size_t input, Instant from, Instant to, float value) override {
    return forecaster_.expect_input(input, from, to, value);
  }
  Status set_calendar(const loadcast::Zone& zone, const loadcast::Holidays& holidays) override {
    return forecaster_.set_calendar(zone, holidays);
  }
  loadcast::Result<loadcast::Quality> forecast(Instant now, const loadcast::Forecast<float>& out) override {
    return forecaster_.forecast(now, out);
  }
  std::optional<Weights> weights() const override {
    if constexpr (pretrained) {
      return Weights{.in_use = forecaster_.method().weights_id(), .learned = forecaster_.method().learned_weights_id()};
    }
    return {};
  }
  Status set_weights([[maybe_unused]] std::vector<std::byte> file) override {
    if constexpr (pretrained) {
      LOADCAST_TRY(forecaster_.set_weights(file));
      weights_ = std::move(file);  // The bytes stay where they are.
    }
    return {};
  }
  loadcast::Result<loadcast::Accuracy> accuracy() const override { return forecaster_.accuracy(); }
  bool refit_due() const override { return forecaster_.refit_due(); }
  loadcast::Result<loadcast::RefitOutcome> refit() override { return forecaster_.refit(); }

  std::string_view name() const override { return Method::name; }
  std::span<const std::string_view> member_names() const override { return forecaster_.member_names(); }
  const loadcast::Timeline<float>& timeline() const override { return forecaster_.timeline(); }
  const loadcast::Findings& findings() const override { return forecaster_.findings(); }
  std::optional<Instant> newest_reading() const override { return forecaster_.newest_reading(); }
  void list_options(Settings& settings) const override {
    typename Method::Options options = forecaster_.options();
    NameOptions(settings, options);
  }
  loadcast::Result<std::size_t> memory_needed() const override {
    return Forecaster::memory_needed(site(), forecaster_.options());
  }
  loadcast::Result<std::size_t> save(loadcast::Sink sink, std::string_view note) const override {
    return loadcast::save(forecaster_, sink, note);
  }

 private:
  static constexpr bool pretrained = requires(const Method& method) { method.weights_id(); };

  static EngineResult wrap(loadcast::Result<Forecaster>&& forecaster) {
    if (!forecaster) {
      return explained(forecaster.error(), std::string(Method::name));
    }
    return std::unique_ptr<Engine>(std::make_unique<EngineOf>(std::move(*forecaster)));
  }

  std::vector<std::byte> weights_;
  Forecaster forecaster_;
};

/// Makes a method one of the tool's. See methods/seasonal_naive.cpp.
template <class Method, void (*NameOptions)(Settings&, typename Method::Options&)>
bool add_method() {
  using Made = EngineOf<Method, NameOptions>;
  methods().push_back({.name = Method::name, .create = Made::create, .load = Made::load});
  return true;
}

}  // namespace tool
