#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <loadcast/core/detail/file_frame.hpp>
#include <loadcast/kernels/byte_product.hpp>
#include <loadcast/methods/detail/tiny/target_features.hpp>
#include <span>

// The layout of a weights file, which examples/training/weights_file.py writes. It is read in place.
namespace loadcast::inline LOADCAST_ABI::detail::tiny {

inline constexpr std::size_t day_width = 48;
inline constexpr std::size_t token_width = 32;
inline constexpr std::size_t query_width = 64;
inline constexpr std::size_t heads = 4;
inline constexpr std::size_t head_width = 96;
inline constexpr std::size_t hidden_width = 64;
inline constexpr std::size_t output_width = 32;

/// A token's terms and its day's gaps: all that the forecast is a weighted sum of.
inline constexpr std::size_t pick_size = TargetFeatures<float>::term_count + OriginFeatures<float>::gap_count;

/// What one head of attention hands on: its mix of the tokens, its pick, and the spread of the loads under it.
inline constexpr std::size_t seen_size = token_width + pick_size + 1;

/// A signed byte for each input and output. Then floats for each output: the value of 1 in its bytes, and its bias.
struct Layer {
  std::size_t offset;
  std::size_t inputs;
  std::size_t outputs;

  constexpr std::size_t steps() const noexcept { return offset + (inputs * outputs); }
  constexpr std::size_t biases() const noexcept { return steps() + (sizeof(float) * outputs); }
  constexpr std::size_t end() const noexcept { return biases() + (sizeof(float) * outputs); }
};

namespace layers {

inline constexpr Layer site{16, OriginFeatures<float>::site_size, day_width};
inline constexpr Layer day{site.end(), OriginFeatures<float>::day_size, day_width};
inline constexpr Layer code{day.end(), day_width, token_width};
inline constexpr Layer summary{code.end(), day_width + site.inputs, token_width};
inline constexpr Layer query{summary.end(), TargetFeatures<float>::common_size + token_width, query_width};
inline constexpr Layer steer{query.end(), query_width, token_width};
inline constexpr Layer token{steer.end(), TargetFeatures<float>::token_size, token_width};
inline constexpr Layer context{token.end(), token_width, token_width};
inline constexpr Layer mix{context.end(), token_width, token_width};
inline constexpr Layer attend{mix.end(), token_width, heads};
inline constexpr Layer head{attend.end(), (heads * seen_size) + query_width, head_width};
inline constexpr Layer hidden{head.end(), head_width, hidden_width};
inline constexpr Layer out{hidden.end(), hidden_width, output_width};

}  // namespace layers

/// A file starts with 8 bytes of magic, this version, and the CRC-32 of the layers, which names the weights.
inline constexpr std::uint32_t layout_version = 1;

inline std::uint32_t weights_id(std::span<const std::byte> file) noexcept {
  return static_cast<std::uint32_t>(read_little_endian(file.subspan(12, 4)));
}

LOADCAST_COLD inline Status check_weights(std::span<const std::byte> file) noexcept {
  if (file.size() < layers::site.offset || std::memcmp(file.data(), "LCWEIGHT", 8) != 0) {
    return Error{ErrorCode::wrong_model, "this is no weights file: give one that examples/training/run wrote"};
  }
  if (read_little_endian(file.subspan(8, 4)) != layout_version) {
    return Error{ErrorCode::unsupported_version,
                 "the weights are for another release's network: train them with this one"};
  }
  if (file.size() < layers::out.end() ||
      crc32(0, file.first(layers::out.end()).subspan(layers::site.offset)) != weights_id(file)) {
    return Error{ErrorCode::corrupt_file, "the weights file is damaged or cut short: restore it from a copy"};
  }
  return {};
}

/// The little-endian floats at `from`, which need not be aligned.
template <Real T>
void read_floats(const unsigned char* from, T* to, std::size_t count) noexcept {
  if constexpr (std::endian::native == std::endian::little && sizeof(T) == sizeof(float)) {
    std::memcpy(to, from, count * sizeof(float));
  } else {
    for (std::size_t at = 0; at < count; ++at) {
      const std::uint64_t bits = read_little_endian(std::as_bytes(std::span(from + (4 * at), 4)));
      to[at] = std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    }
  }
}

/// For each of `rows` rows, out = max(in * weights + bias + extra, floor). `extra` may be null, and has rows of its own
/// if `extra_stride` is not 0.
template <Real T>
struct Dense {
  const T* in;
  T* out;
  std::size_t rows = 1;
  const T* extra = nullptr;
  std::size_t extra_stride = 0;
  bool relu = true;

  LOADCAST_NOINLINE void run(const unsigned char* file, const Layer& layer) const noexcept {
    using L = Lanes<T>;
    const std::size_t width = layer.outputs;
    ByteProduct<T>{{in, rows, layer.inputs}, file + layer.offset, {out, rows, width}}.run();
    const typename L::Pack floor(relu ? T{0} : T{-1e30F});
    const Dense self = *this;  // A vector store may alias the members.
    for (std::size_t col = 0; col < width; col += L::width) {
      std::array<T, L::width> steps;
      std::array<T, L::width> biases;
      read_floats(file + layer.steps() + (4 * col), steps.data(), L::width);
      read_floats(file + layer.biases() + (4 * col), biases.data(), L::width);
      for (std::size_t row = 0; row < self.rows; ++row) {
        T* const cell = self.out + (row * width) + col;
        auto sum = L::fma(L::load(cell), L::load(steps.data()), L::load(biases.data()));
        if (self.extra != nullptr) {
          sum += L::load(self.extra + (row * self.extra_stride) + col);
        }
        L::store(cell, L::max(sum, floor));
      }
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
