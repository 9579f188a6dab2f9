#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/model_file.hpp>
#include <loadcast/time/time.hpp>
#include <map>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace binding {

using Bytes = std::vector<std::byte>;
using ByteView = std::span<const std::byte>;

/// Becomes the Python exception that suits its code.
struct Failure : std::runtime_error {
  Failure(loadcast::ErrorCode kind, const std::string& message) : std::runtime_error(message), code(kind) {}

  loadcast::ErrorCode code;
};

[[noreturn]] inline void refuse(const std::string& message) {
  throw Failure(loadcast::ErrorCode::invalid_option, message);
}

template <class T, class E>
T checked(loadcast::Result<T, E>&& result) {
  if (!result) {
    throw Failure(result.error().code, result.error().message);
  }
  if constexpr (!std::is_void_v<T>) {
    return std::move(*result);
  }
}

template <class Model>
Bytes file_of(const Model& model, std::string_view note) {
  Bytes file(checked(loadcast::saved_size(model, note)));
  checked(loadcast::save(model, std::span(file), note));
  return file;
}

using Value = std::variant<bool, std::int64_t, double, std::string, loadcast::Duration, std::vector<std::int64_t>>;
using Values = std::map<std::string, Value>;

/// Sets the fields that are named to it from the values given, and notes what each then holds.
class Fields {
 public:
  explicit Fields(Values given = {}) : given_(std::move(given)) {}

  void operator()(const std::string& name, bool& field) { exchange(name, field, "True or False"); }
  void operator()(const std::string& name, loadcast::Duration& field) { exchange(name, field, "a duration, as '2h'"); }

  void operator()(const std::string& name, double& field) {
    if (const auto found = given_.find(name); found != given_.end() && holds_alternative<std::int64_t>(found->second)) {
      found->second = static_cast<double>(get<std::int64_t>(found->second));
    }
    exchange(name, field, "a number");
  }

  void operator()(const std::string& name, std::optional<double>& field) {
    double value = field.value_or(0);
    (*this)(name, value);
    field = given_.contains(name) ? value : field;
  }

  template <std::unsigned_integral Whole>
  void operator()(const std::string& name, Whole& field) {
    auto value = static_cast<std::int64_t>(field);
    exchange(name, value, "a whole number");
    field = given_.contains(name) ? whole<Whole>(name, value) : field;
  }

  /// A list that ends with the first zero.
  template <std::size_t Size>
  void operator()(const std::string& name, std::array<std::size_t, Size>& field) {
    std::vector<std::int64_t> values(field.begin(), std::ranges::find(field, std::size_t{0}));
    exchange(name, values, "a list of whole numbers");
    if (values.size() > Size) {
      refuse(name + " may list up to " + std::to_string(Size) + " sizes");
    }
    field = {};
    std::ranges::transform(values, field.begin(), [&](std::int64_t value) { return whole<std::size_t>(name, value); });
  }

  /// `words` names the enumerators, in their order.
  template <class Enum>
  void operator()(const std::string& name, Enum& field, const std::vector<std::string>& words) {
    std::string word = words.at(static_cast<std::size_t>(field));
    const std::string choice = "one of " + joined(words);
    exchange(name, word, choice);
    const auto place = std::ranges::find(words, word);
    if (place == words.end()) {
      refuse(name + " must be " + choice + ", not '" + word + "'");
    }
    field = static_cast<Enum>(place - words.begin());
  }

  /// What the fields hold. Fails where a value was given that none of them took.
  const Values& finish() const {
    std::vector<std::string> names;
    for (const auto& [name, value] : held_) {
      names.push_back(name);
    }
    for (const auto& [name, value] : given_) {
      if (!held_.contains(name)) {
        refuse("there is no option '" + name + "': there are " + joined(names));
      }
    }
    return held_;
  }

 private:
  static std::string joined(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) {
      text.append(text.empty() ? "" : ", ").append(word);
    }
    return text;
  }

  template <class Whole>
  static Whole whole(const std::string& name, std::int64_t value) {
    if (!std::in_range<Whole>(value)) {
      refuse(name + " is negative or too large");
    }
    return static_cast<Whole>(value);
  }

  template <class T>
  void exchange(const std::string& name, T& field, const std::string& expected) {
    if (const auto found = given_.find(name); found != given_.end()) {
      if (!holds_alternative<T>(found->second)) {
        refuse(name + " must be " + expected);
      }
      field = get<T>(found->second);
    }
    held_.insert_or_assign(name, field);
  }

  Values given_;
  Values held_;
};

}  // namespace binding
