#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/file_frame.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// What a model file holds. `kind` and `note` point into the file's bytes.
struct ModelFileInfo {
  std::uint32_t version = 0;
  std::size_t scalar_bytes = 0;  ///< 4 for float, 8 for double.
  std::size_t file_bytes = 0;
  std::string_view kind;    ///< The model's `name`, or a forecaster's method.
  std::string_view note{};  ///< What the host saved beside the model.
};

namespace detail {

/// Listing fields is cold code. The indirect call keeps g++ from judging the host's function to be cold too.
LOADCAST_NOINLINE inline Status write_listed(FunctionRef<void(Archive&)> list, Sink sink) noexcept {
  Archive archive(sink);
  list(archive);
  return archive.status();
}

template <Archivable Model>
Status write_payload(const Model& model, Sink sink) noexcept {
  // One member lists the fields for both ways; saving changes none.
  return write_listed([&](Archive& archive) { const_cast<Model&>(model).archive(archive); }, sink);
}

/// A friend of the models that can live in a buffer.
struct Residence {
  template <class Model>
  static bool within([[maybe_unused]] const Model& model, [[maybe_unused]] std::span<const std::byte> bytes) noexcept {
    if constexpr (requires { model.resident_memory(); }) {
      return overlap({reinterpret_cast<const std::byte*>(&model.resident_memory()), 1}, bytes);
    } else {
      return false;
    }
  }
};

}  // namespace detail

/// The exact size of the file that `save` would write now.
template <Archivable Model>
Result<std::size_t> saved_size(const Model& model, std::string_view note = {}) noexcept {
  LOADCAST_TRY(detail::require_option(note.size() <= detail::max_note_bytes, "a note may have up to 65535 bytes"));
  std::size_t size = detail::header_bytes + note.size() + detail::checksum_bytes;
  LOADCAST_TRY(detail::write_payload(model, [&](std::span<const std::byte> bytes) {
    size += bytes.size();
    return true;
  }));
  return size;
}

/// Writes a model file to `sink`, in blocks of 256 bytes and a last shorter one. Returns its size. Never allocates.
/// `note` is the host's own, such as the load's unit: `inspect` gives it back, and loading passes it over.
template <Archivable Model>
Result<std::size_t> save(const Model& model, Sink sink, std::string_view note = {}) noexcept {
  static_assert(
      requires { typename Model::Scalar; },
      "a part without a Scalar has no file of its own: list it in the archive() of a type that has one");
  const Result<std::size_t> size = saved_size(model, note);
  LOADCAST_TRY(size);
  detail::BlockWriter writer(sink);
  writer.put(std::as_bytes(std::span(detail::file_magic)));
  writer.put_little_endian(Archive::current_version, 4);
  writer.put_little_endian(sizeof(typename Model::Scalar), 2);
  writer.put_little_endian(note.size(), 2);
  writer.put_little_endian(*size - detail::header_bytes - detail::checksum_bytes, 8);
  LOADCAST_TRY(detail::write_payload(model, [&](std::span<const std::byte> bytes) { return writer.put(bytes); }));
  writer.put(std::as_bytes(std::span(note)));
  if (!writer.finish()) {
    return Error{ErrorCode::io_failure, "the sink refused part of the model: make room for saved_size()"};
  }
  return size;
}

/// Writes a model file to the start of `buffer` and returns its size. A buffer that is too small is left untouched.
template <Archivable Model>
Result<std::size_t> save(const Model& model, std::span<std::byte> buffer, std::string_view note = {}) noexcept {
  const Result<std::size_t> size = saved_size(model, note);
  LOADCAST_TRY(size);
  if (*size > buffer.size()) {
    return Error{ErrorCode::size_mismatch, "the buffer is too small for the model: give it saved_size() bytes"};
  }
  LOADCAST_TRY(detail::require_option(!detail::Residence::within(model, buffer.first(*size)),
                                      "the forecaster lives in this buffer: save it to other memory"));
  return save(model, Sink([&](std::span<const std::byte> bytes) {
                std::copy(bytes.begin(), bytes.end(), buffer.begin());
                buffer = buffer.subspan(bytes.size());
                return true;
              }),
              note);
}

/// Verifies a model file and says what it holds. Bytes after its end, as in a flash partition, are ignored.
inline Result<ModelFileInfo> inspect(std::span<const std::byte> file) noexcept {
  const auto header = detail::FileReader(file).verify();
  LOADCAST_TRY(header);
  const auto text = [&](std::size_t from, std::size_t to) {
    return std::string_view(reinterpret_cast<const char*>(file.data()) + from, to - from);
  };
  const std::size_t kind_end = detail::header_bytes + 1 + static_cast<std::size_t>(file[detail::header_bytes]);
  return ModelFileInfo{.version = header->version,
                       .scalar_bytes = header->scalar_bytes,
                       .file_bytes = header->checksum_at + detail::checksum_bytes,
                       .kind = kind_end <= header->note_at ? text(detail::header_bytes + 1, kind_end) : "",
                       .note = text(header->note_at, header->checksum_at)};
}

namespace detail {

template <class Model>
concept LoadsItself = requires(std::span<const std::byte> file, Resources resources) {
  { Model::load(file, resources) } -> std::same_as<Result<Model>>;
};

/// What converts to a Source. Overloads take this, so that `load({})` still means no bytes.
template <class Function>
concept ReadsBlocks = std::is_invocable_r_v<bool, const Function&, std::size_t, std::span<std::byte>>;

/// Verifies a file, which is bytes or a Source, and loads it into `blank`.
template <Archivable Model, class File>
Result<Model> load_into(Model blank, File file, Resources resources) noexcept {
  FileReader reader(file);
  const auto header = reader.verify();
  LOADCAST_TRY(header);
  LOADCAST_TRY(reader.read<typename Model::Scalar>(*header, resources, [&](Archive& archive) { archive(blank); }));
  return blank;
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
  return detail::load_into(std::move(blank), file, resources);
}

/// The same from storage that is not mapped into memory. `source` is asked for the header, and then twice for the
/// blocks that `save` wrote: to verify them, and to load them.
template <detail::LoadsItself Model>
Result<Model> load(const detail::ReadsBlocks auto& source, Resources resources = {}) noexcept {
  return Model::load(source, resources);
}

template <Archivable Model>
  requires(!detail::LoadsItself<Model>)
Result<Model> load(const detail::ReadsBlocks auto& source, Resources resources = {}, Model blank = Model()) noexcept {
  return detail::load_into(std::move(blank), Source(source), resources);
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
