#include <doctest/doctest.h>
#include <grp.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>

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

TEST_CASE("a pipe is read whole under the largest limit, and a small limit is named in bytes") {
  const support::ScratchFolder folder;
  const std::string text(20'000, 'x');
  REQUIRE(mkfifo(std::string(folder / "pipe").c_str(), 0600) == 0);
  const pid_t writer = in_child([&] { return put(folder / "pipe", text) ? 0 : 1; });
  const auto bytes = io::read_file(folder / "pipe", SIZE_MAX);
  CHECK(status_of(writer) == 0);
  CHECK(bytes.value() == std::vector(text.size(), std::byte{'x'}));

  REQUIRE(put(folder / "file", text).has_value());
  CHECK(io::read_file(folder / "file", 20'000).has_value());
  CHECK(io::read_file(folder / "file", 19'999).error().message.find("limit of 19999 bytes") != std::string::npos);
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

struct Access {
  uid_t owner = 0;
  gid_t group = 0;
  mode_t mode = 0;

  bool operator==(const Access&) const = default;
};

Access access_of(const std::string& path) {
  struct stat file{};
  REQUIRE(stat(path.c_str(), &file) == 0);
  return {file.st_uid, file.st_gid, file.st_mode & 07777U};
}

TEST_CASE("a read-only file is refused, also through a link and to root") {
  const support::ScratchFolder folder;
  folder.write("model", "old");
  fs::permissions(folder / "model", fs::perms{0444});
  fs::create_symlink("model", folder / "link");
  for (const char* name : {"model", "link"}) {
    CHECK(io::save_file(Number{}, folder / name).error().message.ends_with("it is read-only"));
  }
  CHECK(folder.read("model") == "old");
  CHECK(folder.files() == 2);
}

TEST_CASE("a replaced file keeps its owner and group" * doctest::skip(geteuid() != 0)) {
  constexpr uid_t writer = 60001;
  constexpr uid_t other = 60002;
  constexpr gid_t team = 60003;  // The writer is in it.
  const support::ScratchFolder folder;
  fs::permissions(folder / ".", fs::perms::all);
  const std::string path = folder / "model";
  const auto make = [&](const Access& access) {
    folder.write("model", "old");
    REQUIRE((chown(path.c_str(), access.owner, access.group) == 0 && chmod(path.c_str(), access.mode) == 0));
  };
  const auto writer_is_told = [&](const char* words) {
    return 0 == status_of(in_child([&] {
             const bool changed = setgroups(1, &team) == 0 && setgid(writer) == 0 && setuid(writer) == 0;
             const io::Status saved = put(path, "new");
             return changed && (saved ? "saved" : saved.error().message).find(words) != std::string::npos ? 0 : 1;
           }));
  };

  make({other, team, 0640});
  fs::create_symlink("model", folder / "link");
  REQUIRE(put(folder / "link", "root's").has_value());
  CHECK(access_of(path) == Access{other, team, 0640});
  CHECK(writer_is_told("it is read-only"));
  CHECK(folder.read("model") == "root's");

  make({writer, team, 0640});
  folder.write("model.partial", "left by root");
  CHECK(writer_is_told("saved"));
  CHECK(access_of(path) == Access{writer, team, 0640});

  make({other, team, 0460});
  CHECK(writer_is_told("saved"));
  CHECK(access_of(path) == Access{writer, team, 0460});

  make({writer, other, 0640});
  CHECK(writer_is_told("could not keep its group"));
  CHECK(folder.read("model") == "old");
  CHECK(folder.files() == 2);

  make({writer, other, 0644});  // The group has no rights of its own to lose.
  CHECK(writer_is_told("saved"));
}

#if defined(__linux__)
TEST_CASE("a replaced file keeps its access control list") {
  const support::ScratchFolder folder;
  folder.write("model", "old");
  // A version, then a tag, rights and an id for each of: the owner, user 1234, the group, the mask and the rest.
  using List = std::array<std::uint16_t, 22>;
  const List list{2, 0, 1, 6, 0, 0, 2, 6, 1234, 0, 4, 0, 0, 0, 16, 6, 0, 0, 32, 0, 0, 0};
  const std::string path = folder / "model";
  const auto list_now = [&] {
    List found{};
    CHECK(getxattr(path.c_str(), "system.posix_acl_access", found.data(), sizeof found) == sizeof found);
    return found;
  };
  if (setxattr(path.c_str(), "system.posix_acl_access", list.data(), sizeof list, 0) != 0) {
    MESSAGE("Skipped, since this file system has no such lists.");
    return;
  }
  const List before = list_now();
  REQUIRE(put(path, "new").has_value());
  CHECK(list_now() == before);
}
#endif

TEST_CASE("a new file takes nothing from a stray partial one") {
  const support::ScratchFolder folder;
  folder.write("other", "kept");
  const Access usual = access_of(folder / "other");
  fs::permissions(folder / "other", fs::perms::all);
  fs::create_hard_link(folder / "other", folder / "model.partial");
  REQUIRE(put(folder / "model", "new").has_value());
  CHECK(access_of(folder / "model") == usual);
  CHECK(folder.read("other") == "kept");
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
