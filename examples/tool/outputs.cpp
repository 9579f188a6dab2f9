#include "tool/outputs.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <loadcast/io/files.hpp>
#include <string_view>
#include <system_error>

namespace tool {
namespace {

namespace fs = std::filesystem;

/// Devices such as /dev/null may be named twice.
bool same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  if (fs::exists(one, ignored)) {
    return fs::is_regular_file(one, ignored) && fs::equivalent(one, other, ignored);
  }
  const auto whole = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  return !other.empty() && whole(one) == whole(other);
}

bool names_a_descriptor(const std::string& path) {
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         path.starts_with("/proc/self/fd/");
}

io::Status check_writable(const std::string& path) {
  const auto cannot = [&](const char* cause) {
    return io::Error{loadcast::ErrorCode::io_failure, "cannot write \"" + path + "\": " + cause};
  };
  std::error_code ignored;
  if (path == "-") {
    return usage_error("\"-\" names no file to write: give a path, such as /dev/stdout");
  }
  if (fs::is_directory(path, ignored)) {
    return cannot("it is a folder");
  }
  const fs::path folder = fs::absolute(io::detail::link_target(path), ignored).parent_path();
  const bool exists = fs::exists(path, ignored);
  if (!exists && !fs::exists(folder, ignored)) {
    return cannot("its folder does not exist");
  }
  if (is_standard_output(path) || names_a_descriptor(path) || (exists && !fs::is_regular_file(path, ignored))) {
    return {};
  }
  if (io::detail::is_read_only(path)) {
    return cannot("it is read-only");
  }
  return access(folder.c_str(), W_OK) == 0 ? io::Status{} : cannot("its folder is read-only");
}

}  // namespace

io::Status check_outputs(const JobArguments& job, const std::vector<std::string>& outputs, const std::string& model) {
  std::vector<std::string> earlier;
  for (const std::string& output : outputs) {
    if (output.empty()) {
      continue;
    }
    LOADCAST_TRY(check_writable(output));
    for (const std::string& written : {output, output + ".partial"}) {
      if (same_file(written, job.read.file == "-" ? "/dev/stdin" : job.read.file) || same_file(written, job.config) ||
          same_file(written, job.holiday_file) || same_file(written, job.weights) || same_file(written, model) ||
          same_file(written, job.read.weather.file)) {
        return usage_error(in_quotes(written) + " is a file to read: write to another one");
      }
    }
    if (std::ranges::any_of(earlier, [&](const std::string& other) {
          return same_file(output, other) || (is_standard_output(output) && is_standard_output(other));
        })) {
      return usage_error(in_quotes(output) + " is named for two outputs: give each its own");
    }
    earlier.push_back(output);
  }
  return {};
}

io::Status check_model_output(const std::string& path) {
  constexpr std::string_view magic = "LOADCAST";
  std::error_code ignored;
  std::string start(magic.size(), '\0');
  if (fs::is_regular_file(path, ignored)) {
    std::ifstream file(path, std::ios::binary);
    start.resize(static_cast<std::size_t>(file.read(start.data(), std::ssize(start)).gcount()));
    if (!magic.starts_with(start)) {
      return usage_error(in_quotes(path) + " exists and is no model file: remove it, or give --model another name");
    }
  }
  return {};
}

bool is_standard_output(const std::string& path) {
  struct stat named{};
  struct stat standard{};
  return stat(path.c_str(), &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 && !S_ISCHR(named.st_mode) &&
         named.st_dev == standard.st_dev && named.st_ino == standard.st_ino;
}

io::Status write_output(const std::string& path, std::span<const std::byte> bytes) {
  if (is_standard_output(path)) {
    std::fwrite(bytes.data(), 1, bytes.size(), stdout);  // `conclude` reports a failure.
    return {};
  }
  if (!names_a_descriptor(path)) {
    return io::write_file(path, bytes);
  }
  std::ofstream file(path, std::ios::binary | std::ios::app);
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)).flush();
  return file ? io::Status{} : io::Error{loadcast::ErrorCode::io_failure, "cannot write \"" + path + '"'};
}

}  // namespace tool
