#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/core/resources.hpp>
#include <loadcast/features/detail/pv/net_meter.hpp>
#include <loadcast/series/recording.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Estimates the PV generation behind a net meter, so that consumption is the load plus `pv`. It needs the site's
/// location and a reading for each interval, and uses irradiance or cloud where there is any.
///
/// Returns the highest generation under a clear sky: 0, as is all of `pv`, where there is no sign of PV.
/// It looks at the whole recording, so `pv` must not be an input of a backtest.
inline Result<double> split_pv(const Site& site, const Recording& recording, std::span<double> pv,
                               Resources resources = {}) noexcept {
  using detail::require_option;
  LOADCAST_TRY(site.validate());
  LOADCAST_TRY(recording.validate());
  LOADCAST_TRY(require_option(site.location.has_value(), "finding PV needs the sun: give Site::location"));
  LOADCAST_TRY(require_option(site.step <= std::chrono::hours(1), "finding PV needs steps of an hour or less"));
  const auto irregular = [&](Instant time, Instant next) { return next - time != site.step; };
  LOADCAST_TRY(require_option(site.kind != ReadingKind::counter && site.meter.stamps == Stamps::start &&
                                  std::ranges::adjacent_find(recording.times, irregular) == recording.times.end(),
                              "finding PV needs power or energy at the start of each interval: resample the readings"));
  if (pv.size() != recording.times.size()) {
    return Error{ErrorCode::size_mismatch, "pv needs room for a value for each time"};
  }
  detail::NetMeter meter;
  LOADCAST_TRY(meter.read(site, recording, resources.memory()));
  const bool found = meter.find_pv();
  if (found) {
    detail::ClearnessModel model;
    LOADCAST_TRY(
        model.allocate(pv.size(), meter.scale(), static_cast<double>(site.step.count()) / 3600, resources.memory()));
    model.fit(meter.rows(), pv);
  }
  double highest = 0;
  for (std::size_t index = 0; index < pv.size(); ++index) {
    const detail::NetInterval& row = meter.rows()[index];
    // In daylight, all that is exported was generated.
    const double generation = row.clear > 0 ? std::max(pv[index], -row.load) : 0;
    pv[index] = is_finite(row.load) ? generation : missing<double>();
    highest = std::max(highest, row.clear);
  }
  return highest;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
