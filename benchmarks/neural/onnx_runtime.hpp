#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>

#include "support/frame.hpp"

namespace bench {

/// Runs a model in ONNX Runtime for one row, on one thread, with its input and output tensors made once.
/// The wheel has the C library but no header, so functions are taken by their places in `OrtApi`, which only grows.
/// Its objects last until the program ends.
class OnnxSession {
 public:
  OnnxSession(const std::string& library, const std::string& model) {
    using GetApi = const Function* (*)(std::uint32_t version);
    api_ = (*reinterpret_cast<const GetApi* (*)()>(symbol(library, "OrtGetApiBase"))())(17);
    constexpr int errors_only = 3;
    constexpr int all_optimisations = 99;
    constexpr int float_element = 1;
    void* environment = nullptr;
    void* options = nullptr;
    void* place = nullptr;
    call(create_env, errors_only, "loadcast", &environment);
    call(disable_telemetry_events, environment);
    call(create_session_options, &options);
    call(set_graph_optimization_level, options, all_optimisations);
    call(set_intra_op_threads, options, 1);
    call(create_session, environment, model.c_str(), options, &session_);
    call(create_cpu_memory_info, 0, 0, &place);
    const auto wrap = [&](std::span<float> values, void** tensor) {
      const std::array<std::int64_t, 2> shape{1, static_cast<std::int64_t>(values.size())};
      call(create_tensor_with_data, place, values.data(), values.size_bytes(), shape.data(), shape.size(),
           float_element, tensor);
    };
    wrap(row_, &input_);
    wrap({&value_, 1}, &output_);
  }
  OnnxSession(const OnnxSession&) = delete;

  float predict(std::span<const float> row) {
    static constexpr std::array names{"x", "y"};
    std::ranges::copy(row, row_.begin());
    call(run, session_, nullptr, &names[0], &input_, std::size_t{1}, &names[1], std::size_t{1}, &output_);
    return value_;
  }

 private:
  using Function = void (*)();

  enum Place : std::uint8_t {
    get_error_message = 2,
    create_env = 3,
    disable_telemetry_events = 6,
    create_session = 7,
    run = 9,
    create_session_options = 10,
    set_graph_optimization_level = 23,
    set_intra_op_threads = 24,
    create_tensor_with_data = 49,
    create_cpu_memory_info = 69,
  };

  template <class... Args>
  void call(Place place, Args... args) const {
    if (void* const failure = reinterpret_cast<void* (*)(Args...)>(api_[place])(args...)) {
      require(false, reinterpret_cast<const char* (*)(void*)>(api_[get_error_message])(failure));
      std::exit(1);
    }
  }

  const Function* api_;
  void* session_ = nullptr;
  void* input_ = nullptr;
  void* output_ = nullptr;
  std::array<float, Table::cols> row_{};
  float value_ = 0;
};

}  // namespace bench
