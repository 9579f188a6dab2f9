#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/kernels/vector.hpp>
#include <loadcast/methods/detail/tiny/past.hpp>
#include <loadcast/methods/detail/tiny/size_break.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// How the site's load answers to weather and the host's inputs: a robust online ridge regression of the difference
/// between two like days' loads on the difference between their inputs. Differences leave the daily profile out.
template <Real T>
class WeatherEffect {
 public:
  /// The load that each input accounts for, up to a constant. Missing where the input is.
  using Effects = std::array<T, max_inputs>;

  /// What an interval's inputs add to another's load.
  struct Change {
    T thermal = 0;
    T other = 0;
  };

  static std::size_t memory_needed(std::span<const Input> inputs) noexcept {
    const std::size_t size = count_terms(inputs);
    return bytes_for<T>(size * (size + 2));
  }

  LOADCAST_COLD Status allocate(std::span<const Input> inputs, Memory& memory) noexcept {
    size_ = count_terms(inputs);
    return cells_.allocate(memory, size_ * (size_ + 2));
  }

  /// Learns from the hour that ends with `slot`, or from that interval if it is longer. Call it once for each.
  template <Past P>
  void learn(const P& past, Slot slot) noexcept {
    const int span = steps_in_hours(past.steps_per_day(), 1, 1);
    since_ = std::min(since_, slot);  // The clock may have been set back.
    if (span * 6 > past.steps_per_day() || slot / span % break_check_hours == 0) {
      start_anew_after(size_break(past, slot + 1, least_fall), past.steps_per_day());
    }
    const Clock<T> clock = past.clock(slot - (span / 2));
    const bool off = past.day_kind(clock.day).off;
    int age = 1;
    while (age < 7 && past.day_kind(clock.day - age).off != off) {
      ++age;
    }
    const Slot week_before = past.days_before(slot, 7);
    // Every other hour looks back a week, since the slow terms differ too little from one day to the next.
    if (slot / span % 2 == 0 && past.day_kind(clock.day - 7).off == off && week_before >= since_ &&
        is_finite(past.load(week_before))) {
      age = 7;
    }
    const Slot then = past.days_before(slot, age);
    Mean<T> change;
    for (int back = 0; back < span && then - back >= since_; ++back) {
      const T load = past.load(slot - back);
      const T earlier = past.load(then - back);
      change.add(is_finite(load) && is_finite(earlier) ? load - earlier : missing<T>());
    }
    std::array<T, max_terms> row{};
    bool any = false;
    for (std::size_t input = 0, first = 0; input < past.inputs(); first += term_count(past.kind(input++))) {
      Terms now;
      Terms before;
      if (write_terms(past, input, slot, span, clock, off, now) &&
          write_terms(past, input, then, span, clock, off, before)) {
        any = true;
        for (std::size_t term = 0; term < term_count(past.kind(input)); ++term) {
          row[first + term] = now[term] - before[term];
        }
      }
    }
    if (any && change.weight > 0) {
      update(row, change.value_or(0), T{24} * static_cast<T>(span) / static_cast<T>(past.steps_per_day()));
      solve(past);
    }
  }

  template <Past P>
  Effects at(const P& past, Slot slot, const Clock<T>& clock, bool off) const noexcept {
    Effects effects{};
    const T* slope = slopes();
    for (std::size_t input = 0; input < past.inputs(); ++input) {
      // The bound is for g++ 12, which else warns of a whole vector being read from `terms`.
      const std::size_t count = std::min(term_count(past.kind(input)), std::tuple_size_v<Terms>);
      Terms terms;
      effects[input] =
          write_terms(past, input, slot, 1, clock, off, terms) ? dot(terms.data(), slope, count) : missing<T>();
      slope += count;
    }
    return effects;
  }

  template <Past P>
  static Change change(const P& past, const Effects& to, const Effects& from) noexcept {
    Change sum;
    for (std::size_t input = 0; input < past.inputs(); ++input) {
      (past.kind(input) == Input::temperature ? sum.thermal : sum.other) += known_difference(to[input], from[input]);
    }
    return sum;
  }

  /// The share of the differences between days that it foresaw, of late and in the long run. Below 0 it did harm.
  T recent_skill() const noexcept { return recent_.skill(); }
  T lasting_skill() const noexcept { return lasting_.skill(); }

  /// The hours of data that it rests on.
  T evidence() const noexcept { return evidence_; }

  void archive(Archive& archive) noexcept { archive(cells_.span(), recent_, lasting_, evidence_, since_); }

 private:
  using Terms = std::array<T, 13>;
  static constexpr std::size_t max_terms = 25 + Site::max_own_inputs;

  static constexpr T memory_hours = 24 * 120;  // Long enough to know the last season's slopes when it returns.
  static constexpr T penalty = 8;              // In hours of data: PV shows within a day, and noise does not.
  static constexpr T huber_limit = 1.5;        // In usual errors. Larger ones weigh less.

  static constexpr int break_check_hours = 4;  // A break takes a day to show anyway.
  static constexpr int least_fall = 2;         // Slopes that are too steep do more harm than none.

  /// Fading sums of the absolute differences, with and without the effect taken out.
  struct Record {
    T with = 0;
    T without = 0;
    T hours = 0;

    void add(T error, T change, T span, T memory) noexcept {
      hours = std::min(hours + span, std::max(memory, 4 * span));
      with += (std::abs(error) - with) * span / hours;
      without += (std::abs(change) - without) * span / hours;
    }
    T skill() const noexcept { return with + without > 0 ? 2 * (without - with) / (with + without) : 0; }
    void archive(Archive& archive) noexcept { archive(with, without, hours); }
  };

  static constexpr std::size_t term_count(Input kind) noexcept {
    constexpr std::array<std::uint8_t, 6> counts{13, 5, 2, 4, 1, 1};
    return counts[static_cast<std::size_t>(kind)];
  }

  static std::size_t count_terms(std::span<const Input> inputs) noexcept {
    std::size_t size = 0;
    for (const Input kind : inputs) {
      size += term_count(kind);
    }
    return size;
  }

  /// The terms of an input's mean over the `span` intervals up to `slot`, or false if it is missing.
  /// Each is divided by its usual spread, and by more where it should need more evidence.
  template <Past P>
  static bool write_terms(const P& past, std::size_t input, Slot slot, int span, const Clock<T>& clock, bool off,
                          Terms& terms) noexcept {
    Mean<T> mean;
    for (int back = 0; back < span; ++back) {
      mean.add(past.input(input, slot - back));
    }
    if (mean.weight == 0) {
      return false;
    }
    const T now = mean.value_or(0);
    const auto ago = [&](int hours) {
      const T value = past.input(input, slot - (span / 2) - steps_in_hours(past.steps_per_day(), hours));
      return is_finite(value) ? value : now;
    };
    const auto hinge = [](T value) { return std::max<T>(value, 0); };
    const auto write = [&](T spread, auto... values) {
      T* out = terms.data();
      ((*out++ = values * (1 / spread)), ...);
    };
    switch (past.kind(input)) {
      case Input::temperature: {
        const T felt = (now + ago(3)) / 2;  // Buildings answer slowly.
        const T day = (ago(6) + ago(12) + ago(18) + ago(24)) / 4;
        const T heating = hinge(15 - felt);
        const T cooling = hinge(felt - 20);
        const T closed = off ? T{0.5} : T{0};
        write(6, now / 2, heating, cooling, hinge(7 - felt) / 2, hinge(felt - 26), hinge(14 - day), hinge(day - 18),
              heating * clock.sine / 2, heating * clock.cosine / 2, cooling * clock.sine, cooling * clock.cosine,
              heating * closed, cooling * closed);
        break;
      }
      case Input::irradiance:
        write(200, now, now * clock.sine, now * clock.cosine / 2, hinge(now - 400) / 2, ago(2) / 2);
        break;
      case Input::cloud:
        write(100, now / 2, now * hinge(-clock.cosine));
        break;
      case Input::wind:
        write(5, now, hinge(now - 3), hinge(now - 6), hinge(now - 10));
        break;
      case Input::humidity:
        write(60, now);
        break;
      case Input::own:
        write(1, now);
        break;
    }
    return true;
  }

  // The cells are the rows of the Gram matrix, the products with the target, and the slopes.
  T* gram_row(std::size_t row) noexcept { return cells_.begin() + (row * size_); }
  const T* slopes() const noexcept { return cells_.begin() + ((size_ + 1) * size_); }

  /// Slopes for a load of another size are useless. The same break is found again each time, within two days of its
  /// first place.
  void start_anew_after(Slot since, int per_day) noexcept {
    if (since != no_break && since - (2 * per_day) > since_) {
      cells_.fill(0);
      recent_ = lasting_ = {};
      evidence_ = 0;
      since_ = since;
    }
  }

  void update(const std::array<T, max_terms>& row, T change, T hours) noexcept {
    const T error = change - dot(row.data(), slopes(), size_);
    recent_.add(error, change, hours, 36);
    lasting_.add(error, change, hours, 24 * 21);
    // Slopes that double the differences belong to a site that is no more: they are forgotten within a day.
    const T keep = recent_.with > 2 * recent_.without ? T{0.6F} : 1 - (hours / memory_hours);
    const T limit = huber_limit * recent_.with;
    const T weight = std::min<T>(hours, 6) * (std::abs(error) > limit ? limit / std::abs(error) : 1);
    scale_or_drop(gram_row(0), keep, T{1e-25F}, size_ * (size_ + 1));
    for (std::size_t term = 0; term < size_; ++term) {
      add_scaled(gram_row(term), weight * row[term], row.data(), size_);
    }
    add_scaled(gram_row(size_), weight * change, row.data(), size_);
    evidence_ = (keep * evidence_) + weight;
  }

  /// A sweep of Gauss-Seidel from the last slopes keeps up with the data, and needs no room for a factor.
  template <Past P>
  void solve(const P& past) noexcept {
    T* const slope = gram_row(size_ + 1);
    for (std::size_t input = 0, term = 0; input < past.inputs(); ++input) {
      for (const std::size_t end = term + term_count(past.kind(input)); term < end; ++term) {
        const T own = gram_row(term)[term];
        // The host's inputs come in any unit, so their penalty follows their spread.
        const T ridge = past.kind(input) == Input::own ? penalty * own / (evidence_ + 1) : penalty;
        const T rest = gram_row(size_)[term] - dot(gram_row(term), slope, size_) + (own * slope[term]);
        const T next = own + ridge > 0 ? rest / (own + ridge) : 0;
        slope[term] = is_finite(next) && std::abs(next) > T{1e-25F} ? next : 0;
      }
    }
  }

  std::size_t size_ = 0;
  Array<T> cells_;
  Record recent_;
  Record lasting_;
  T evidence_ = 0;
  Slot since_ = no_break;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
