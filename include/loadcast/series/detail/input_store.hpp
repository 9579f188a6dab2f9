#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/series/grid.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Holds inputs for the ticks around the present, in whatever order they come.
///
/// Two ticks may want one place. The first bank keeps the nearer, so a long weather forecast cannot push out
/// tomorrow. The second keeps the latest written, so weather still gets in while a silent meter holds time back.
template <Real T>
class InputStore {
 public:
  static std::size_t memory_needed(std::size_t ticks, std::size_t inputs) noexcept {
    const std::size_t places = inputs == 0 ? 0 : 2 * std::bit_ceil(ticks);
    return bytes_for<Label>(places) + bytes_for<T>(places * inputs);
  }

  Status allocate(Memory& memory, std::size_t ticks, std::size_t inputs) noexcept {
    inputs_ = inputs;
    bank_ = inputs == 0 ? 0 : std::bit_ceil(ticks);
    bank_bits_ = std::countr_zero(std::bit_ceil(ticks));
    LOADCAST_TRY(labels_.allocate(memory, 2 * bank_));
    return values_.allocate(memory, 2 * bank_ * inputs, missing<T>());
  }

  void copy_from(const InputStore& other) noexcept {
    std::copy(other.labels_.begin(), other.labels_.end(), labels_.begin());
    std::copy(other.values_.begin(), other.values_.end(), values_.begin());
  }

  T get(std::size_t input, Slot tick) const noexcept {
    const std::size_t place = find(tick);
    return place == nowhere ? missing<T>() : values_[(place * inputs_) + input];
  }

  /// All inputs of a tick, or null.
  const T* row(Slot tick) const noexcept {
    const std::size_t place = find(tick);
    return place == nowhere ? nullptr : values_.data() + (place * inputs_);
  }

  /// Stores a value that the host gave. Ticks before `oldest` are no longer needed.
  void set(std::size_t input, Slot tick, T value, Slot oldest) noexcept {
    const std::size_t place = claim(tick, oldest);
    values_[(place * inputs_) + input] = value;
    labels_[place].given |= static_cast<std::uint16_t>(1U << input);
  }

  /// Joins a given value to its given neighbours within `reach` ticks by straight lines.
  /// Without a later neighbour, the value holds for `hold` more ticks.
  void interpolate(std::size_t input, Slot tick, Slot reach, Slot hold, Slot oldest) noexcept {
    const T value = get(input, tick);
    for (const Slot way : {-1, 1}) {
      Slot distance = 1;
      while (distance <= reach && !given(input, tick + (way * distance))) {
        ++distance;
      }
      const bool joined = distance <= reach;
      const T slope = joined ? (get(input, tick + (way * distance)) - value) / static_cast<T>(distance) : T{0};
      const Slot filled = joined ? distance - 1 : (way > 0 ? hold : 0);
      for (Slot at = 1; at <= filled; ++at) {
        values_[(claim(tick + (way * at), oldest) * inputs_) + input] = value + (slope * static_cast<T>(at));
      }
    }
  }

  void archive(Archive& archive) noexcept {
    for (std::size_t place = 0; place < labels_.size(); ++place) {
      Label& label = labels_[place];
      bool used = label.used();
      auto tick =
          used ? static_cast<std::uint32_t>((std::size_t{label.turn} << bank_bits_) | (place & (bank_ - 1))) : 0U;
      auto given = static_cast<std::uint16_t>(label.given & ~in_use);
      archive(tick, given, used);
      if (archive.loading() && used) {
        label = {.turn = turn(tick), .given = static_cast<std::uint16_t>(given | in_use)};
      }
    }
    archive(values_.span());
  }

 private:
  static constexpr std::size_t nowhere = SIZE_MAX;
  static constexpr std::uint16_t in_use = 0x8000;

  /// Which of the ticks that share a place holds it.
  struct Label {
    std::uint16_t turn = 0;   // A bank holds over a day, so this repeats after more than 200 years.
    std::uint16_t given = 0;  // A bit for each input that is not interpolated, and `in_use`.

    bool used() const noexcept { return given != 0; }
  };

  std::uint16_t turn(Slot tick) const noexcept { return static_cast<std::uint16_t>(tick >> bank_bits_); }
  std::size_t home(Slot tick) const noexcept { return static_cast<std::size_t>(tick) & (bank_ - 1); }

  std::size_t find(Slot tick) const noexcept {
    const auto holds = [&](std::size_t place) { return labels_[place].turn == turn(tick) && labels_[place].used(); };
    return holds(home(tick)) ? home(tick) : (holds(home(tick) + bank_) ? home(tick) + bank_ : nowhere);
  }

  bool given(std::size_t input, Slot tick) const noexcept {
    const std::size_t place = find(tick);
    return place != nowhere && ((labels_[place].given >> input) & 1) != 0;
  }

  std::size_t claim(Slot tick, Slot oldest) noexcept {
    if (const std::size_t place = find(tick); place != nowhere) {
      return place;
    }
    // Unsigned distances put ticks that are too old behind all others.
    const std::uint16_t soonest = turn(oldest + static_cast<Slot>(home(tick - oldest)));
    const auto distance = [&](std::uint16_t other) { return static_cast<std::uint16_t>(other - soonest); };
    const Label& first = labels_[home(tick)];
    const bool outdated = !first.used() || distance(first.turn) > INT16_MAX;
    const bool nearer = distance(turn(tick)) < distance(first.turn);
    const std::size_t place = home(tick) + (outdated || nearer ? 0 : bank_);
    labels_[place] = {.turn = turn(tick), .given = in_use};
    std::ranges::fill(values_.row(place, inputs_), missing<T>());
    return place;
  }

  Array<Label> labels_;
  Array<T> values_;
  std::size_t inputs_ = 0;
  std::size_t bank_ = 0;
  int bank_bits_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
