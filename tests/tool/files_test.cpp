#include <doctest/doctest.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>
#include <loadcast/io/files.hpp>
#include <string>

#include "tool/scratch_folder.hpp"

namespace {

using namespace loadcast;
namespace fs = std::filesystem;

io::Status put(const std::string& path, const std::string& text) {
  return io::write_file(path, std::as_bytes(std::span(text)));
}

template <class Work>
pid_t in_child(const Work& work) {
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    _exit(work());
  }
  return child;
}

int status_of(pid_t child) {
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return status;
}

struct Number {
  using Scalar = float;
  float value = 0;
  void archive(Archive& archive) noexcept { archive(value); }
};

TEST_CASE("a model file is saved and read back") {
  const support::ScratchFolder folder;
  REQUIRE(io::save_file(Number{2.5F}, folder / "model").has_value());
  CHECK(load<Number>(*io::read_file(folder / "model"))->value == 2.5F);
  CHECK(io::load_file<Number>(folder / "model")->value == 2.5F);
  CHECK(io::load_file<Number>(folder / "absent").error().code == ErrorCode::not_found);
  REQUIRE(put(folder / "model", "time,load").has_value());
  CHECK(io::load_file<Number>(folder / "model").error().message.find("model\": this is not a loadcast") !=
        std::string::npos);
  CHECK(io::read_file(folder / "absent").error().code == ErrorCode::not_found);
  CHECK(put(folder / "absent/model", "x").error().message.find("No such file") != std::string::npos);
  CHECK_FALSE(put(folder / ".", "x").has_value());
  CHECK(folder.files() == 1);
}

TEST_CASE("a replaced file keeps its mode and the links to it") {
  const support::ScratchFolder folder;
  constexpr fs::perms owner_only = fs::perms::owner_read | fs::perms::owner_write;
  folder.write("model", "the old one");
  fs::permissions(folder / "model", owner_only);
  fs::create_symlink("model", folder / "link");
  REQUIRE(put(folder / "link", "new").has_value());
  CHECK(folder.read("model") == "new");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(fs::status(folder / "model").permissions() == owner_only);
}

TEST_CASE("a full disk, or a death in mid-write, leaves the previous file") {
  const support::ScratchFolder folder;
  folder.write("model", "old");
  const auto write_past_limit = [&](void (*on_limit)(int)) {
    return status_of(in_child([&] {
      const rlimit limit{.rlim_cur = 1000, .rlim_max = 1000};
      setrlimit(RLIMIT_FSIZE, &limit);
      std::signal(SIGXFSZ, on_limit);
      return put(folder / "model", std::string(5000, 'x')).error().code == ErrorCode::io_failure ? 7 : 0;
    }));
  };
  const int full = write_past_limit(SIG_IGN);
  CHECK(WEXITSTATUS(full) == 7);
  CHECK(folder.read("model") == "old");
  CHECK(folder.files() == 1);

  const int killed = write_past_limit([](int) { raise(SIGKILL); });
  CHECK(WTERMSIG(killed) == SIGKILL);
  CHECK(folder.read("model") == "old");
  CHECK(folder.read("model.partial").size() == 1000);

  REQUIRE(put(folder / "model", "new").has_value());
  CHECK(folder.read("model") == "new");
  CHECK(folder.files() == 1);
}

TEST_CASE("writers at once never mix their files") {
  const support::ScratchFolder folder;
  const std::array<std::string, 2> texts{std::string(300'000, 'a'), std::string(100'000, 'b')};
  folder.write("model", texts[0]);
  const auto writer = [&](const std::string& text) {
    return in_child([&] {
      int failures = 0;
      for (int round = 0; round < 15; ++round) {
        const bool written = put(folder / "model", text).has_value();
        const std::string found = folder.read("model");
        failures += written && (found == texts[0] || found == texts[1]) ? 0 : 1;
      }
      return failures;
    });
  };
  for (const pid_t child : {writer(texts[0]), writer(texts[1])}) {
    CHECK(status_of(child) == 0);
  }
}

}  // namespace
