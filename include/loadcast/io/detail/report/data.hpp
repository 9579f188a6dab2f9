#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/evaluation/scores.hpp>
#include <span>
#include <string>
#include <vector>

// The numbers behind a report's charts, as JSON. No name enters it, so it needs no escaping.
namespace loadcast::inline LOADCAST_ABI::io::detail {

struct Mean {
  double sum = 0;
  double count = 0;

  template <Real T>
  void add(const T& value) noexcept {
    sum += is_finite(value) ? static_cast<double>(value) : 0;
    count += is_finite(value) ? 1 : 0;
  }
  double value() const noexcept { return count > 0 ? sum / count : missing<double>(); }
};

inline std::string json_number(const double& value, int digits = 5) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  return is_finite(value)
             ? std::string(text.data(), std::to_chars(text.data(), end, value, std::chars_format::general, digits).ptr)
             : "null";
}

/// `[item(0), item(1), ...]`
template <class Item>
std::string json_list(std::size_t count, const Item& item) {
  std::string text = "[";
  for (std::size_t index = 0; index < count; ++index) {
    text.append(index > 0 ? "," : "").append(item(index));
  }
  return text + "]";
}

inline std::string json_means(std::span<const Mean> means, int digits = 5) {
  return json_list(means.size(), [&](std::size_t index) { return json_number(means[index].value(), digits); });
}

/// Three letters a value, from '?' on: 18 bits across the series' range, and "~~~" where it is missing.
inline std::string json_packed(std::span<const Mean> means) {
  constexpr std::uint32_t none = (1U << 18U) - 1;
  std::optional<double> low;
  double high = 0;
  for (const Mean& mean : means) {
    if (mean.count > 0) {
      high = low ? std::max(high, mean.value()) : mean.value();
      low = std::min(low.value_or(high), mean.value());
    }
  }
  const double unit = high > low.value_or(high) ? (high - *low) / (none - 1) : 1;
  std::string text = "[" + json_number(low.value_or(0), 12) + "," + json_number(unit, 12) + ",\"";
  for (const Mean& mean : means) {
    const auto code = mean.count > 0 ? static_cast<std::uint32_t>(std::lround((mean.value() - *low) / unit)) : none;
    for (const unsigned shift : {12U, 6U, 0U}) {
      const auto letter = static_cast<char>('?' + ((code >> shift) & 63U));
      text += letter == '\\' ? '!' : letter;
    }
  }
  return text + "\"]";
}

/// Seconds since 1970 on the site's clock.
inline std::int64_t local_seconds(const Grid& grid, Slot slot) {
  const Moment moment = grid.moment(slot);
  return (moment.date + moment.time_of_day).time_since_epoch().count();
}

/// Backtests with the same origins, and the one that the page shows in detail.
template <Real T>
class ReportData {
 public:
  ReportData(const Grid& grid, std::vector<const Backtest<T>*> backtests, std::size_t best)
      : grid_(grid), backtests_(std::move(backtests)), best_(*backtests_[best]) {
    slots_ = static_cast<std::size_t>(best_.origin(best_.origins() - 1) - best_.origin(0)) + best_.steps();
    const std::size_t points = std::min<std::size_t>(most_values / (5 + (2 * backtests_.size())), 60'000);
    per_point_ = (slots_ + points - 1) / points;
    for (std::size_t lead = 0; lead < best_.steps(); ++lead) {
      for (std::size_t origin = 0; origin < best_.origins(); ++origin) {
        add_error(best_.origin(origin) + static_cast<Slot>(lead), (lead * best_.origins()) + origin);
      }
    }
  }

  struct Day {
    Date date{};
    Mean error;
    Mean bias;
    Mean naive_error;
  };

  /// Each local day with a load, the worst first.
  std::vector<Day> worst_days() const {
    std::vector<Day> days;
    std::ranges::copy_if(days_, std::back_inserter(days), [](const Day& day) { return day.error.count > 0; });
    std::ranges::sort(days, std::ranges::greater(), [](const Day& day) { return day.error.value(); });
    return days;
  }

  std::string json() const {
    const std::size_t per_lead = (best_.steps() + 239) / 240;
    const auto by_lead = [&](const auto& figure) {
      return json_list((best_.steps() + per_lead - 1) / per_lead, [&](std::size_t group) {
        return json_number(figure(Leads{group * per_lead, per_lead}).value_or(missing<double>()));
      });
    };
    const auto errors = [&](std::size_t method) {
      return by_lead(
          [&](Leads leads) { return metrics::mae(best_.actual(leads), backtests_[method]->forecast(leads)); });
    };
    const auto naive = [&](Leads leads) { return metrics::mae(best_.actual(leads), best_.naive(leads)); };
    const auto covered = [&](Leads leads) {
      return metrics::coverage(best_.actual(leads), best_.quantile(0, leads), best_.quantile(top_level(), leads));
    };
    const std::size_t stride =
        best_.origins() > 1 ? static_cast<std::size_t>(best_.origin(1) - best_.origin(0)) : slots_;
    return "{\"step\":" + std::to_string(grid_.step().count()) + ",\"steps\":" + std::to_string(best_.steps()) +
           ",\"stride\":" + std::to_string(stride) + ",\"perPoint\":" + std::to_string(per_point_) +
           ",\"perLead\":" + std::to_string(per_lead) + ",\"clock\":" + clock() + ",\"actual\":" + actual() +
           ",\"views\":[" + view(true) + "," + view(false) + "],\"mae\":" + json_list(backtests_.size(), errors) +
           ",\"naive\":" + by_lead(naive) + ",\"coverage\":" + (has_band() ? by_lead(covered) : "null") +
           ",\"promised\":" + json_number(has_band() ? best_.levels().back() - best_.levels().front() : 0) +
           ",\"week\":" + json_means(week_) + ",\"weights\":" + weights() + "}";
  }

 private:
  static constexpr std::size_t most_values = 750'000;  // Keeps the page under 3 MB.

  bool has_band() const noexcept { return best_.levels().size() >= 2; }
  std::size_t top_level() const noexcept { return best_.levels().size() - 1; }
  std::size_t points() const noexcept { return (slots_ + per_point_ - 1) / per_point_; }

  void add_error(Slot target, std::size_t index) {
    const Moment moment = grid_.moment(target);
    const auto day = static_cast<std::size_t>(std::max(moment.date - first_date_, std::chrono::days(0)).count());
    const T error = best_.forecast()[index] - best_.actual()[index];
    days_.resize(std::max(days_.size(), day + 1));
    days_[day].date = moment.date;
    days_[day].error.add(std::abs(error));
    days_[day].bias.add(error);
    days_[day].naive_error.add(std::abs(best_.naive()[index] - best_.actual()[index]));
    const std::size_t weekday = std::chrono::weekday(moment.date).iso_encoding() - 1;
    const auto hour = static_cast<std::size_t>(moment.time_of_day / std::chrono::hours(1));
    week_[(24 * weekday) + hour].add(std::abs(error));
  }

  /// Pairs of a point and its local time, wherever that does not follow from the point before.
  std::string clock() const {
    std::string text;
    std::int64_t expected = 0;
    for (std::size_t point = 0; point < points(); ++point) {
      const std::int64_t local = local_seconds(grid_, best_.origin(0) + static_cast<Slot>(point * per_point_));
      if (point == 0 || local != expected) {
        text += (point == 0 ? "[[" : ",[") + std::to_string(point) + "," + std::to_string(local) + "]";
      }
      expected = local + (grid_.step().count() * static_cast<Slot>(per_point_));
    }
    return text + "]";
  }

  std::string actual() const {
    std::vector<Mean> means(points());
    for (std::size_t slot = 0; slot < slots_; ++slot) {
      means[slot / per_point_].add(best_.load(best_.origin(0) + static_cast<Slot>(slot)));
    }
    return json_packed(means);
  }

  /// One curve from overlapping forecasts: for each interval the earliest, or the latest.
  std::string stitched(std::span<const T> values, bool earliest) const {
    std::vector<Mean> means(points());
    std::size_t done = 0;
    const auto offset = [&](std::size_t origin) {
      return origin < best_.origins() ? static_cast<std::size_t>(best_.origin(origin) - best_.origin(0)) : slots_;
    };
    for (std::size_t origin = 0; origin < best_.origins(); ++origin) {
      const std::size_t end = std::min(offset(origin) + best_.steps(), earliest ? slots_ : offset(origin + 1));
      for (done = std::max(done, offset(origin)); done < end; ++done) {
        means[done / per_point_].add(values[((done - offset(origin)) * best_.origins()) + origin]);
      }
    }
    return json_packed(means);
  }

  std::string view(bool earliest) const {
    const auto curve = [&](std::size_t method) { return stitched(backtests_[method]->forecast(), earliest); };
    const auto edge = [&](std::size_t upper) { return stitched(best_.quantile(upper * top_level()), earliest); };
    return "{\"forecasts\":" + json_list(backtests_.size(), curve) +
           ",\"band\":" + json_list(has_band() ? 2 : 0, edge) + "}";
  }

  /// Each member's mean weight over all leads, in up to 120 equal stretches of time.
  std::string weights() const {
    const std::size_t stretches = std::clamp<std::size_t>(best_.origins() / 3, 1, 120);
    return json_list(best_.members(), [&](std::size_t member) {
      std::vector<Mean> means(stretches);
      const std::span<const T> values = best_.weight(member);
      for (std::size_t index = 0; index < values.size(); ++index) {
        const std::size_t stretch = index % best_.origins() * stretches / best_.origins();
        means[stretch].add(is_finite(values[index]) ? values[index] : T{0});
      }
      return json_means(means, 3);
    });
  }

  const Grid& grid_;
  std::vector<const Backtest<T>*> backtests_;
  const Backtest<T>& best_;
  Date first_date_ = grid_.moment(best_.origin(0)).date;
  std::size_t slots_ = 0;
  std::size_t per_point_ = 1;
  std::vector<Day> days_;
  std::array<Mean, 7 * 24> week_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
