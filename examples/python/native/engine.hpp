#pragma once

#include <loadcast/core/progress.hpp>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/findings.hpp>
#include <memory>

#include "support.hpp"

namespace binding {

using loadcast::Instant, loadcast::Status;

/// A Forecaster of any method, in float as on a device. It serves one thread at a time: the Python class locks.
class Engine {
 public:
  using Scalar = float;

  virtual ~Engine() = default;

  // What Replay and Backtest call.
  Status observe(Instant time, double reading, double controlled = 0) {
    last_given = time;
    return take(time, reading, controlled);
  }
  virtual Status expect(Instant, const loadcast::Weather<float>&) = 0;
  virtual Status expect_input(std::size_t, Instant, Instant, float) = 0;
  virtual loadcast::Result<loadcast::Quality> forecast(Instant, const loadcast::Forecast<float>&) = 0;
  virtual bool refit_due() const = 0;
  virtual loadcast::Result<loadcast::RefitOutcome> refit() = 0;
  virtual const loadcast::Timeline<float>& timeline() const = 0;
  virtual const loadcast::Findings& findings() const = 0;
  virtual std::optional<Instant> newest_reading() const = 0;
  std::span<const std::string_view> member_names() const { return {}; }
  const loadcast::Site& site() const { return timeline().site(); }
  const loadcast::Grid& grid() const { return timeline().grid(); }

  virtual Status correct(Instant, double) = 0;
  virtual Status mark_abnormal(Instant, Instant, bool) = 0;
  virtual loadcast::Result<loadcast::Accuracy> accuracy(std::optional<loadcast::Duration>) const = 0;
  virtual std::size_t memory_needed() const = 0;
  virtual Bytes save(std::string_view note) const = 0;

  /// Takes a weights file, or with no bytes the built-in ones. False where it has learned with others.
  virtual bool set_weights(Bytes file) = 0;

  /// A new one with this site and these options.
  virtual std::unique_ptr<Engine> blank() const = 0;

  Instant last_given = Instant::min();  ///< Unlike `newest_reading()`, it counts the readings that were dropped.

 private:
  virtual Status take(Instant time, double reading, double controlled) = 0;
};

struct EngineKind {
  std::unique_ptr<Engine> (*create)(const loadcast::Site&, Fields& options);
  std::unique_ptr<Engine> (*load)(ByteView file);
};

extern const EngineKind auto_kind, edge_kind, tiny_kind;

/// The parts of a Site that are not plain fields.
struct Calendar {
  Bytes tzif;  ///< Without it, the clock is always `utc_offset` ahead.
  std::int64_t utc_offset = 0;
  std::string region;
  std::vector<std::int64_t> dates;               ///< Days since 1970.
  std::optional<std::vector<unsigned>> weekend;  ///< From Monday, as 0. By default the region's.
};

std::unique_ptr<Engine> create_engine(const std::string& method, const Values& site, const Calendar& calendar,
                                      const Values& options);
std::unique_ptr<Engine> load_engine(ByteView file);
Values site_of(const Engine& engine);

}  // namespace binding
