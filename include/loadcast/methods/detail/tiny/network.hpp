#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/kernels/vector.hpp>
#include <loadcast/methods/detail/tiny/layers.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// The network's forecast for one target, in the load's unit.
template <Real T>
struct Answer {
  T median = 0;
  T below = 0;  ///< From the median down to the quantile at 0.1,
  T above = 0;  ///< and up to that at 0.9.
};

/// Attention over the earlier days' tokens picks those that the target will resemble, and a small MLP says how far to
/// move their loads towards today's level and weather. examples/training/network.py computes the same.
template <Real T>
class Network {
 public:
  /// Borrows `weights`, which have passed `check_weights`.
  LOADCAST_COLD void use(std::span<const std::byte> weights) noexcept {
    file_ = reinterpret_cast<const unsigned char*>(weights.data());
    id_ = weights_id(weights);
    std::array<T, heads> steps;
    read_floats(file_ + layers::attend.steps(), steps.data(), heads);
    for (std::size_t at = 0; at < heads * token_width; ++at) {
      keys_[at % heads][at / heads] =
          2 * steps[at % heads] * static_cast<std::int8_t>(file_[layers::attend.offset + at]);
    }
  }

  std::uint32_t id() const noexcept { return id_; }

  /// Does the work that all targets of an origin share.
  LOADCAST_NOINLINE void encode(const OriginFeatures<T>& origin) noexcept {
    std::array<T, day_width> site;
    Dense<T>{.in = origin.site.data(), .out = site.data(), .relu = false}.run(file_, layers::site);
    std::array<T, layers::summary.inputs> pooled{};
    T known = 0;
    for (std::size_t first = 0; first < days; first += tile) {
      std::array<T, tile * layers::day.inputs> in;
      std::array<T, tile * day_width> day;
      flatten(&origin.day[first], in);
      Dense<T>{.in = in.data(), .out = day.data(), .rows = tile, .extra = site.data()}.run(file_, layers::day);
      Dense<T>{.in = day.data(), .out = &codes_[first * token_width], .rows = tile, .relu = false}.run(file_,
                                                                                                       layers::code);
      for (std::size_t row = 0; row < tile; ++row) {
        add_scaled(pooled.data(), origin.day[first + row][0], &day[row * day_width], day_width);
        known += origin.day[first + row][0];
      }
    }
    for (T& mean : pooled) {
      mean /= std::max<T>(known, 1);
    }
    std::ranges::copy(origin.site, pooled.begin() + day_width);
    Dense<T>{.in = pooled.data(), .out = summary_.data()}.run(file_, layers::summary);
  }

  /// `origin` is the one that was encoded last.
  LOADCAST_NOINLINE Answer<T> answer(const OriginFeatures<T>& origin, const TargetFeatures<T>& target) const noexcept {
    std::array<T, layers::head.inputs> seen{};
    T* const query = &seen[heads * seen_size];
    std::array<T, std::max(layers::query.inputs, head_width)> row;
    std::ranges::copy(summary_, std::ranges::copy(target.common, row.begin()).out);
    Dense<T>{.in = row.data(), .out = query}.run(file_, layers::query);
    const Picks picks = attend(origin, target, query, seen.data());

    Dense<T>{.in = seen.data(), .out = row.data()}.run(file_, layers::head);
    Dense<T>{.in = row.data(), .out = seen.data()}.run(file_, layers::hidden);
    Dense<T>{.in = seen.data(), .out = row.data(), .relu = false}.run(file_, layers::out);
    return combine(origin, target, picks, row.data());
  }

 private:
  static constexpr std::size_t tile = ByteProduct<T>::tile_rows;  // Tokens at a time, which keeps the stack small.
  static_assert(days % tile == 0);

  /// For each head, its pick and then its spread, in the target's unit.
  using Picks = std::array<std::array<T, pick_size + 1>, heads>;

  template <std::size_t Size>
  static void flatten(const std::array<T, Size>* rows, std::array<T, tile * Size>& out) noexcept {
    for (std::size_t row = 0; row < tile; ++row) {
      std::ranges::copy(rows[row], &out[row * Size]);
    }
  }

  /// Shares below exp(-40) of the largest become 0, not slow denormals.
  static void softmax(std::span<T> values) noexcept {
    const T highest = *std::ranges::max_element(values);
    T total = 0;
    for (T& value : values) {
      value = value > highest - 40 ? std::exp(value - highest) : 0;
      total += value;
    }
    for (T& value : values) {
      value /= total;
    }
  }

  static T softsign(T x) noexcept { return 4 * x / (2 + std::abs(x)); }

  /// Each token learns of the target, and then of the other tokens.
  void embed(const TargetFeatures<T>& target, const T* query, T* tokens) const noexcept {
    std::array<T, token_width> shared;
    std::array<T, token_width> mean{};
    std::array<T, tile * token_width> rows;
    Dense<T>{.in = query, .out = shared.data(), .relu = false}.run(file_, layers::steer);
    for (std::size_t first = 0; first < days; first += tile) {
      std::array<T, tile * layers::token.inputs> in;
      flatten(&target.token[first], in);
      std::copy_n(&codes_[first * token_width], rows.size(), rows.begin());
      for (std::size_t row = 0; row < tile; ++row) {
        add_scaled(&rows[row * token_width], T{1}, shared.data(), token_width);
      }
      T* const out = tokens + (first * token_width);
      Dense<T>{in.data(), out, tile, rows.data(), token_width}.run(file_, layers::token);
      for (std::size_t row = 0; row < tile; ++row) {
        add_scaled(mean.data(), target.prior[first + row], out + (row * token_width), token_width);
      }
    }
    Dense<T>{.in = mean.data(), .out = shared.data(), .relu = false}.run(file_, layers::context);
    for (T* out = tokens; out < tokens + (days * token_width); out += rows.size()) {
      std::copy_n(out, rows.size(), rows.begin());
      Dense<T>{.in = rows.data(), .out = out, .rows = tile, .extra = shared.data()}.run(file_, layers::mix);
    }
  }

  /// Adds what each head sees to `seen`, which starts as 0.
  Picks attend(const OriginFeatures<T>& origin, const TargetFeatures<T>& target, const T* query,
               T* seen) const noexcept {
    constexpr std::size_t terms = TargetFeatures<T>::term_count;
    std::array<T, days * token_width> tokens;
    embed(target, query, tokens.data());
    Picks picks{};
    for (std::size_t head = 0; head < heads; ++head, seen += seen_size) {
      std::array<T, days> shares;
      for (std::size_t row = 0; row < days; ++row) {
        shares[row] =
            target.prior[row] > 0 ? dot(&tokens[row * token_width], keys_[head].data(), token_width) : T{-1e9};
      }
      softmax(shares);
      std::array<T, pick_size + 1> pick{};
      for (std::size_t row = 0; row < days; ++row) {
        add_scaled(seen, shares[row], &tokens[row * token_width], token_width);
        for (std::size_t at = 0; at < terms; ++at) {
          pick[at] += shares[row] * target.terms[row][at];
        }
        for (std::size_t at = terms; at < pick_size; ++at) {
          pick[at] += shares[row] * origin.gaps[row][at - terms];
        }
      }
      for (std::size_t row = 0; row < days; ++row) {
        pick[pick_size] += shares[row] * std::abs(target.terms[row][0] - pick[0]);
      }
      for (std::size_t at = 0; at < pick.size(); ++at) {
        picks[head][at] = at >= terms && at < pick_size ? pick[at] / target.unit : pick[at];
        seen[token_width + at] = softsign(picks[head][at]);
      }
    }
    return picks;
  }

  /// The outputs are the heads' shares, a gain for each of the pick but the load, the pulls towards the centre and the
  /// last load, the sizes of the band, and an offset.
  static Answer<T> combine(const OriginFeatures<T>& origin, const TargetFeatures<T>& target, const Picks& picks,
                           T* out) noexcept {
    softmax({out, heads});
    std::array<T, pick_size + 1> mixed{};
    for (std::size_t head = 0; head < heads; ++head) {
      add_scaled(mixed.data(), out[head] * target.unit, picks[head].data(), mixed.size());
    }
    const T* const rest = out + heads + pick_size - 1;
    std::array<T, 3> pulls{0, (2 * rest[0]) - 1, (2 * rest[1]) - 2};
    softmax(pulls);
    const T spread = mixed[pick_size];
    const auto side = [&](const T* sizes) {
      return (std::exp(std::clamp<T>(sizes[0], -12, 6)) * spread) +
             (std::exp(std::clamp<T>(sizes[1], -12, 6)) * origin.scale / 2);
    };
    return {.median = target.centre + (pulls[0] * (mixed[0] + dot(out + heads, &mixed[1], pick_size - 1))) +
                      (pulls[2] * (origin.last - target.centre)) + (rest[6] * (spread + origin.scale) / 4),
            .below = side(rest + 2),
            .above = side(rest + 4)};
  }

  const unsigned char* file_ = nullptr;
  std::uint32_t id_ = 0;
  std::array<std::array<T, token_width>, heads> keys_{};
  std::array<T, days * token_width> codes_{};
  std::array<T, token_width> summary_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
