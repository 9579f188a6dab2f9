#include <doctest/doctest.h>

#include <algorithm>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/models/linear.hpp>

#include "c/host.hpp"
#include "support/model_files.hpp"

using namespace c_host;

namespace {

LoadcastStatus load_into(Host& host, const Bytes& file) {
  return loadcast_forecaster_load(file.data(), file.size(), host.buffer.data(), host.buffer.size(), &host.forecaster);
}

LoadcastStatus load_blocks_into(Host& host, Bytes file) {
  return loadcast_forecaster_load_blocks(read_block, &file, host.buffer.data(), host.buffer.size(), &host.forecaster);
}

}  // namespace

TEST_CASE("the stated size is enough at every alignment, and nothing beside the buffer is written") {
  constexpr std::byte paint{0xa5};
  const std::vector<std::int32_t> dates(366, 20250101);
  const LoadcastCalendar calendar{
      .size = sizeof calendar, .holidays = "US", .dates = dates.data(), .date_count = dates.size()};
  for (const std::int32_t method : {LOADCAST_TINY, LOADCAST_EDGE}) {
    LoadcastOptions options = coarse(method);
    options.calendar = &calendar;
    const std::size_t bytes = needed(options);
    const Bytes file = checkpoint_of(Host(options).forecaster);
    for (std::size_t offset = 0; offset < 64; ++offset) {
      Bytes memory(bytes + 64, paint);
      LoadcastForecaster* forecaster = nullptr;
      must(loadcast_forecaster_create(&options, &memory[offset], bytes, &forecaster));
      must(loadcast_forecaster_load(file.data(), file.size(), &memory[offset], bytes, &forecaster));
      must(loadcast_forecaster_set_calendar(forecaster, &calendar));
      must(loadcast_forecaster_observe(forecaster, start, 1, 0));
      CHECK(std::ranges::count(std::span(memory).first(offset), paint) +
                std::ranges::count(std::span(memory).subspan(offset + bytes), paint) ==
            64);
    }
  }
}

TEST_CASE("a short buffer is refused, and a forecaster that it cost says so") {
  for (const std::int32_t method : {LOADCAST_TINY, LOADCAST_EDGE, LOADCAST_AUTO}) {
    const LoadcastOptions options = coarse(method);
    Host host(options);
    const Bytes file = checkpoint_of(host.forecaster);
    for (std::size_t bytes = 0; bytes < file.size() / 2; bytes += 1 + (bytes / 2)) {
      Bytes buffer(bytes + 1);
      LoadcastForecaster* none = nullptr;
      CHECK(refused(loadcast_forecaster_create(&options, buffer.data() + 1, bytes, &none), LOADCAST_OUT_OF_MEMORY,
                    "loadcast_forecaster_memory_needed"));
      CHECK(refused(loadcast_forecaster_load(file.data(), file.size(), buffer.data() + 1, bytes, &none),
                    LOADCAST_OUT_OF_MEMORY, "loadcast_forecaster_memory_needed"));
      CHECK(none == nullptr);
    }
    CHECK(loadcast_forecaster_load(file.data(), file.size(), host.buffer.data(), file.size() / 2, &host.forecaster)
              .code == LOADCAST_OUT_OF_MEMORY);
    CHECK(refused(loadcast_forecaster_observe(host.forecaster, start, 1, 0), LOADCAST_INVALID_OPTION, "overwritten"));
  }
}

TEST_CASE("auto is created only with room for its refits, and goes on serving where it was loaded without") {
  const LoadcastOptions options = coarse(LOADCAST_AUTO);
  Host host(options);
  CHECK(refused(loadcast_forecaster_create(&options, host.buffer.data(), host.buffer.size() - 1, &host.forecaster),
                LOADCAST_OUT_OF_MEMORY, "too small"));
  const std::int64_t now = host.learn(30);
  const Bytes file = checkpoint_of(host.forecaster);

  std::size_t bytes = file.size();
  while (loadcast_forecaster_load(file.data(), file.size(), host.buffer.data(), bytes, &host.forecaster).code != 0) {
    bytes += 16'384;
    REQUIRE(bytes < host.buffer.size());
  }
  std::int32_t state = LOADCAST_REFIT_RUNNING;
  LoadcastStatus status{};
  while (state == LOADCAST_REFIT_RUNNING) {
    status = loadcast_forecaster_refit_step(host.forecaster, &state);
  }
  CHECK(refused(status, LOADCAST_OUT_OF_MEMORY, "memory_needed"));
  must(loadcast_forecaster_observe(host.forecaster, now, 10, 0));

  // With room, readings and checkpoints may come between the slices.
  must(load_into(host, file));
  std::int64_t slices = 0;
  do {
    must(loadcast_forecaster_refit_step(host.forecaster, &state));
    must(loadcast_forecaster_observe(host.forecaster, now + slices, 10, 0));
    if (++slices == 2) {
      Host restored(options);
      must(load_into(restored, checkpoint_of(host.forecaster)));
      must(loadcast_forecaster_refit_step(restored.forecaster, &state));
      CHECK(state == LOADCAST_REFIT_RUNNING);  // It is due again.
    }
  } while (state == LOADCAST_REFIT_RUNNING);
  CHECK((slices > 4 && state == LOADCAST_REFIT_ADOPTED));
}

TEST_CASE("a file that is damaged or foreign is named, and the forecaster in the buffer lives on") {
  Host host(coarse(LOADCAST_TINY));
  host.learn(3);
  const Bytes good = checkpoint_of(host.forecaster);
  const auto refuses = [&](const Bytes& file, std::int32_t code, const char* words) {
    CHECK(refused(load_into(host, file), code, words));
    CHECK(refused(load_blocks_into(host, file), code, words));
  };
  const auto with_byte = [&](std::size_t at, int value, bool resealed) {
    Bytes file = good;
    file[at] ^= static_cast<std::byte>(value);
    if (resealed) {
      support::reseal(file);
    }
    return file;
  };
  refuses(Bytes(1000, std::byte{0xff}), LOADCAST_CORRUPT_FILE, "not a loadcast model file");
  refuses(with_byte(good.size() / 2, 1, false), LOADCAST_CORRUPT_FILE, "checksum");
  refuses(with_byte(9, 1, true), LOADCAST_UNSUPPORTED_VERSION, "newer release");
  refuses(with_byte(12, 4 ^ 8, true), LOADCAST_WRONG_MODEL, "in double");
  refuses(support::saved(loadcast::Linear<float>()), LOADCAST_WRONG_MODEL, "no forecaster of tiny, edge or auto");
  for (std::size_t bytes = 1; bytes < good.size(); bytes += 1 + bytes) {
    const Bytes cut(good.data(), good.data() + bytes);
    CHECK(refused(load_into(host, cut), LOADCAST_CORRUPT_FILE, "cut short"));
    CHECK(refused(load_blocks_into(host, cut), LOADCAST_IO_FAILURE, "cut short"));
  }
  CHECK(checkpoint_of(host.forecaster) == good);

  // Behind a right checksum, damage gives a forecaster that works or one that is known to be lost.
  loadcast::detail::Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const auto at = static_cast<std::size_t>(random.uniform(30, 1000));
    const bool loaded = load_into(host, with_byte(at, 0x80, true)).code == LOADCAST_OK;
    auto info = blank<LoadcastInfo>();
    CHECK((loadcast_forecaster_info(host.forecaster, &info).code == LOADCAST_OK) == loaded);
  }
}

TEST_CASE("a file and a buffer must lie apart, and a partition's spare bytes do not count") {
  const Host host(coarse(LOADCAST_TINY));
  const Bytes file = checkpoint_of(host.forecaster);
  Bytes memory = file;
  memory.resize(file.size() + host.buffer.size());
  LoadcastForecaster* forecaster = nullptr;
  const auto load_at = [&](std::size_t at) {
    return loadcast_forecaster_load(memory.data(), memory.size(), &memory[at], memory.size() - at, &forecaster);
  };
  CHECK(refused(load_at(file.size() - 1), LOADCAST_INVALID_OPTION, "the file lies in the buffer"));
  must(load_at(file.size()));
  CHECK(refused(loadcast_forecaster_save(forecaster, nullptr, memory.data(), file.size() + 1, nullptr),
                LOADCAST_INVALID_OPTION, "lies in the forecaster's buffer"));
  CHECK(checkpoint_of(forecaster) == file);
}

TEST_CASE("saving gives the same file in blocks, keeps a note, and reports a lack of room") {
  const Host host(coarse(LOADCAST_EDGE));
  const Bytes file = checkpoint_of(host.forecaster, "slot 7");
  auto info = blank<LoadcastFileInfo>();
  must(loadcast_inspect(file.data(), file.size(), &info));
  CHECK((info.method == LOADCAST_EDGE && info.file_bytes == file.size()));
  CHECK(info.version == loadcast::Archive::current_version);
  CHECK(std::string_view(info.note, info.note_bytes) == "slot 7");

  Bytes blocks;
  const LoadcastWriter append = [](void* context, std::size_t offset, const void* block, std::size_t bytes) {
    Bytes& to = *static_cast<Bytes*>(context);
    const bool in_place = offset == to.size() && offset % 256 == 0;
    to.insert(to.end(), static_cast<const std::byte*>(block), static_cast<const std::byte*>(block) + bytes);
    return in_place ? 0 : 1;
  };
  must(loadcast_forecaster_save_blocks(host.forecaster, "slot 7", append, &blocks));
  CHECK(blocks == file);
  CHECK(
      refused(loadcast_forecaster_save_blocks(host.forecaster, nullptr, append, &blocks), LOADCAST_IO_FAILURE, "sink"));

  Bytes room(file.size());
  std::size_t bytes = 0;
  CHECK(refused(loadcast_forecaster_save(host.forecaster, "slot 7", room.data(), room.size() - 1, &bytes),
                LOADCAST_SIZE_MISMATCH, "too small"));
  CHECK(room == Bytes(file.size()));
  must(loadcast_forecaster_save(host.forecaster, "slot 7", room.data(), room.size(), &bytes));
  CHECK((bytes == file.size() && room == file));
}
