#pragma once

#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/edge_options.hpp>

#include "engine.hpp"

namespace binding {

inline void name_edge_fields(Fields& fields, loadcast::EdgeOptions& options) {
  fields("linear_half_life_days", options.linear_half_life_days);
  fields("adaptive_half_life_days", options.adaptive_half_life_days);
}

/// `NameFields(fields, options)` lists the method's options.
template <class Method, auto NameFields>
class EngineOf final : public Engine {
  using Inner = loadcast::Forecaster<float, Method>;

 public:
  explicit EngineOf(loadcast::Result<Inner> inner) : inner_(checked(std::move(inner))) {}

  static std::unique_ptr<Engine> create(const loadcast::Site& site, Fields& fields) {
    typename Method::Options options{};
    NameFields(fields, options);
    fields.finish();
    return std::make_unique<EngineOf>(Inner::create(site, options));
  }
  static std::unique_ptr<Engine> load(ByteView file) { return std::make_unique<EngineOf>(Inner::load(file)); }
  static constexpr EngineKind kind{.create = create, .load = load};

  Status expect(Instant time, const loadcast::Weather<float>& weather) override { return inner_.expect(time, weather); }
  Status expect_input(std::size_t input, Instant from, Instant to, float value) override {
    return inner_.expect_input(input, from, to, value);
  }
  loadcast::Result<loadcast::Quality> forecast(Instant now, const loadcast::Forecast<float>& out) override {
    return inner_.forecast(now, out);
  }
  bool refit_due() const override { return inner_.refit_due(); }
  loadcast::Result<loadcast::RefitOutcome> refit() override { return inner_.refit(); }
  const loadcast::Timeline<float>& timeline() const override { return inner_.timeline(); }
  const loadcast::Findings& findings() const override { return inner_.findings(); }
  std::optional<Instant> newest_reading() const override { return inner_.newest_reading(); }

  Status correct(Instant time, double load) override { return inner_.correct(time, load); }
  Status mark_abnormal(Instant from, Instant to, bool on) override { return inner_.mark_abnormal(from, to, on); }
  loadcast::Result<loadcast::Accuracy> accuracy(std::optional<loadcast::Duration> ahead) const override {
    return inner_.accuracy(ahead);
  }
  std::size_t memory_needed() const override { return checked(Inner::memory_needed(site(), inner_.options())); }
  Bytes save(std::string_view note) const override { return file_of(inner_, note); }

  bool set_weights(Bytes file) override {
    if constexpr (requires { inner_.set_weights(file); }) {
      checked(inner_.set_weights(file));
      weights_ = std::move(file);  // The forecaster reads them in place, and a move leaves them there.
      return !newest_reading() || inner_.method().weights_id() == inner_.method().learned_weights_id();
    } else {
      if (!file.empty()) {
        refuse(std::string(Method::name) + " has no pretrained network: leave weights out");
      }
      return true;
    }
  }

  std::unique_ptr<Engine> blank() const override {
    auto fresh = std::make_unique<EngineOf>(Inner::create(site(), inner_.options()));
    fresh->set_weights(weights_);
    return fresh;
  }

 private:
  Status take(Instant time, double reading, double controlled) override {
    return inner_.observe(time, reading, controlled);
  }

  Bytes weights_;
  Inner inner_;
};

}  // namespace binding
