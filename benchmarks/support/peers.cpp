// The shared table, and the ways to reach a peer.
#include <dlfcn.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "support/frame.hpp"

namespace bench {
namespace {

[[noreturn]] void give_up(const std::string& message) {
  require(false, message);
  std::exit(1);
}

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char letter : text) {
    word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return word + "' ";
}

Table read_table(const std::string& part, std::size_t rows) {
  const std::vector<float> file = read_floats(work_path(part + ".f32"));
  if (file.size() < rows * (Table::cols + 1)) {
    give_up("the table has fewer than " + std::to_string(rows) + " rows");
  }
  Table table;
  for (std::size_t row = 0; row < rows; ++row) {
    const float* const values = &file[row * (Table::cols + 1)];
    table.values.insert(table.values.end(), values, values + Table::cols);
    table.y.push_back(values[Table::cols]);
  }
  return table;
}

}  // namespace

Table training_rows(std::size_t rows) { return read_table("train", rows); }

const Table& test_rows() {
  static const Table table = read_table("test", 9600);
  return table;
}

double test_error(std::span<const float> predictions) {
  double sum = 0;
  for (std::size_t row = 0; row < predictions.size(); ++row) {
    sum += std::pow(predictions[row] - test_rows().y.at(row), 2);
  }
  return std::sqrt(sum / static_cast<double>(predictions.size()));
}

std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  if (value == nullptr) {
    give_up(std::string(name) + " is not set: start this program through benchmarks/run");
  }
  return value;
}

std::string work_path(const std::string& name) { return setting("LOADCAST_WORK") + "/" + name; }
std::string source_path(const std::string& relative) { return LOADCAST_ROOT "/" + relative; }

std::string output_of(const std::vector<std::string>& command) {
  std::string line;
  for (const std::string& word : command) {
    line += shell_word(word);
  }
  FILE* const pipe = popen(line.c_str(), "r");
  std::string output;
  for (int letter = 0; pipe != nullptr && (letter = std::fgetc(pipe)) != EOF;) {
    output += static_cast<char>(letter);
  }
  if (pipe == nullptr || pclose(pipe) != 0) {
    give_up("could not run " + line);
  }
  return output;
}

std::map<std::string, double> python(const std::string& script, const std::vector<std::string>& arguments) {
  std::vector<std::string> command{setting("LOADCAST_PYTHON"), "-B", source_path("benchmarks/" + script)};
  command.insert(command.end(), arguments.begin(), arguments.end());
  std::istringstream lines(output_of(command));
  std::map<std::string, double> numbers;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string name;
    if (double number = 0; words >> name >> number) {
      numbers[name] = number;
    }
  }
  return numbers;
}

void* symbol(const std::string& library, const char* name) {
  // A wheel's library finds its own dependencies from where it really is.
  const std::string path =
      std::filesystem::is_symlink(library) ? std::filesystem::canonical(library).string() : library;
  void* const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const address = handle == nullptr ? nullptr : dlsym(handle, name);
  if (address == nullptr) {
    give_up(dlerror());
  }
  return address;
}

std::vector<float> read_floats(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    give_up("could not read " + path);
  }
  std::vector<float> values(std::filesystem::file_size(path) / sizeof(float));
  file.read(reinterpret_cast<char*>(values.data()), static_cast<std::streamsize>(values.size() * sizeof(float)));
  return values;
}

}  // namespace bench
