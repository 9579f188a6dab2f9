#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/file_frame.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// What a model file holds. `kind` points into the file's bytes.
struct ModelFileInfo {
  std::uint32_t version = 0;
  std::size_t scalar_bytes = 0;  ///< 4 for float, 8 for double.
  std::size_t file_bytes = 0;
  std::string_view kind;  ///< The model's `name`, or a forecaster's method.
};

namespace detail {

template <Archivable Model>
Status write_payload(const Model& model, Sink sink) noexcept {
  Archive archive(sink);
  const_cast<Model&>(model).archive(archive);  // One member lists the fields for both ways; saving changes none.
  return archive.status();
}

}  // namespace detail

/// The exact size of the file that `save` would write now.
template <Archivable Model>
Result<std::size_t> saved_size(const Model& model) noexcept {
  std::size_t size = detail::header_bytes + detail::checksum_bytes;
  LOADCAST_TRY(detail::write_payload(model, [&](std::span<const std::byte> bytes) {
    size += bytes.size();
    return true;
  }));
  return size;
}

/// Writes a model file to `sink`, in blocks of 256 bytes and a last shorter one. Returns its size. Never allocates.
template <Archivable Model>
Result<std::size_t> save(const Model& model, Sink sink) noexcept {
  static_assert(
      requires { typename Model::Scalar; },
      "a part without a Scalar has no file of its own: list it in the archive() of a type that has one");
  const Result<std::size_t> size = saved_size(model);
  LOADCAST_TRY(size);
  detail::BlockWriter writer(sink);
  writer.put(std::as_bytes(std::span(detail::file_magic)));
  writer.put_little_endian(Archive::current_version, 4);
  writer.put_little_endian(sizeof(typename Model::Scalar), 4);
  writer.put_little_endian(*size - detail::header_bytes - detail::checksum_bytes, 8);
  LOADCAST_TRY(detail::write_payload(model, [&](std::span<const std::byte> bytes) { return writer.put(bytes); }));
  if (!writer.finish()) {
    return Error{ErrorCode::io_failure, "the sink refused part of the model: make room for saved_size()"};
  }
  return size;
}

/// Writes a model file to the start of `buffer` and returns its size. A buffer that is too small is left untouched.
template <Archivable Model>
Result<std::size_t> save(const Model& model, std::span<std::byte> buffer) noexcept {
  const Result<std::size_t> size = saved_size(model);
  LOADCAST_TRY(size);
  if (*size > buffer.size()) {
    return Error{ErrorCode::size_mismatch, "the buffer is too small for the model: give it saved_size() bytes"};
  }
  return save(model, Sink([&](std::span<const std::byte> bytes) {
                std::copy(bytes.begin(), bytes.end(), buffer.begin());
                buffer = buffer.subspan(bytes.size());
                return true;
              }));
}

/// Verifies a model file and says what it holds. Bytes after its end, as in a flash partition, are ignored.
inline Result<ModelFileInfo> inspect(std::span<const std::byte> file) noexcept {
  using detail::checksum_bytes, detail::header_bytes, detail::read_little_endian;
  constexpr Error truncated{ErrorCode::corrupt_file, "the model file is cut short: restore it from a copy"};
  const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
  if (!text.starts_with(detail::file_magic) && !detail::file_magic.starts_with(text)) {
    return Error{ErrorCode::corrupt_file, "this is not a loadcast model file: it does not start with LOADCAST"};
  }
  if (file.size() < header_bytes + checksum_bytes) {
    return truncated;
  }
  const auto version = static_cast<std::uint32_t>(read_little_endian(file.subspan(8, 4)));
  if (version == 0 || version > Archive::current_version) {
    return Error{ErrorCode::unsupported_version,
                 "the model file is from a newer release, or damaged: upgrade loadcast, or restore the file"};
  }
  const std::uint64_t payload = read_little_endian(file.subspan(16, 8));
  if (payload > file.size() - header_bytes - checksum_bytes) {
    return truncated;
  }
  const std::size_t end = header_bytes + static_cast<std::size_t>(payload);
  if (detail::crc32(0, file.first(end)) != read_little_endian(file.subspan(end, checksum_bytes))) {
    return Error{ErrorCode::corrupt_file, "the model file fails its checksum: restore it from a copy"};
  }
  const auto kind_size = static_cast<std::size_t>(file[header_bytes]);
  return ModelFileInfo{.version = version,
                       .scalar_bytes = static_cast<std::size_t>(read_little_endian(file.subspan(12, 4))),
                       .file_bytes = end + checksum_bytes,
                       .kind = kind_size < payload ? std::string_view(text.data() + header_bytes + 1, kind_size) : ""};
}

namespace detail {

template <class Model>
concept LoadsItself = requires(std::span<const std::byte> file, Resources resources) {
  { Model::load(file, resources) } -> std::same_as<Result<Model>>;
};

/// Verifies the file, and has `read` take all of its payload.
template <Real T>
Status read_payload(std::span<const std::byte> file, Resources resources, FunctionRef<void(Archive&)> read) noexcept {
  const Result<ModelFileInfo> info = inspect(file);
  LOADCAST_TRY(info);
  if (info->scalar_bytes != sizeof(T)) {
    return Error{ErrorCode::wrong_model, "the file's scalar type differs: load float as float and double as double"};
  }
  Archive archive(file.subspan(header_bytes, info->file_bytes - header_bytes - checksum_bytes), resources,
                  info->version);
  read(archive);
  archive.check(archive.remaining() == 0);
  return archive.status();
}

}  // namespace detail

/// Loads a forecaster, which has no blank state, through its own `load`.
template <detail::LoadsItself Model>
Result<Model> load(std::span<const std::byte> file, Resources resources = {}) noexcept {
  return Model::load(file, resources);
}

/// Loads a file into `blank`, an unfitted model of the same make-up, and returns it. The file is not needed after.
template <Archivable Model>
  requires(!detail::LoadsItself<Model>)
Result<Model> load(std::span<const std::byte> file, Resources resources = {}, Model blank = Model()) noexcept {
  LOADCAST_TRY(
      detail::read_payload<typename Model::Scalar>(file, resources, [&](Archive& archive) { archive(blank); }));
  return blank;
}

}  // namespace loadcast::inline LOADCAST_ABI
