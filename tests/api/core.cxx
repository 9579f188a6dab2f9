#include "api.hpp"

static_assert(LOADCAST_VERSION_MAJOR == 1 && LOADCAST_VERSION_MINOR >= 0 && LOADCAST_VERSION_PATCH >= 0);

namespace api {

static_assert(Real<float> && Real<double>);
static_assert(in_order(ErrorCode::invalid_option, ErrorCode::invalid_input, ErrorCode::size_mismatch,
                       ErrorCode::not_enough_data, ErrorCode::not_fitted, ErrorCode::out_of_memory,
                       ErrorCode::numerical_failure, ErrorCode::undefined, ErrorCode::cancelled,
                       ErrorCode::corrupt_file, ErrorCode::unsupported_version, ErrorCode::wrong_model,
                       ErrorCode::io_failure, ErrorCode::not_found));
static_assert(in_order(StopReason::completed, StopReason::converged, StopReason::iteration_limit,
                       StopReason::early_stopped));

struct HostMemory final : Memory {
  void* allocate(Size bytes) noexcept override;
  void deallocate(void* block, Size bytes) noexcept override;
};

struct HostExecutor final : Executor {
  Size workers() const noexcept override;
  void run(Size count, FunctionRef<void(Size)> task) noexcept override;
};

void results(Result<float> result, Status status) {
  result = Error{.code = ErrorCode::cancelled, .message = ""};
  is<bool>(result.has_value(), status.has_value(), !result, !status, is_finite(missing<double>()));
  is<Result<float>::Value>(*result, result.value(), result.value_or(0));
  is<Error>(result.error(), status.error());
  use(FitSummary{.stop = StopReason::completed, .iterations = 1});
}

Status passes_on(Result<float> result) {
  LOADCAST_TRY(result);
  return {};
}

void views(float* values) {
  const MatrixView<float> view(values, 2, 3, 4);
  is<Size>(view.rows(), view.cols(), view.stride());
  is<MatrixView<float>>(view.slice(0, 1), view.columns(0, 1));
  is<Out>(view.row(0));
  use(Rows(view), Rows(values, 2, 3), view.data(), view.empty(), view(0, 1));
}

void memory(std::span<std::byte> buffer) {
  HostMemory host;
  HostExecutor executor;
  Arena arena(buffer);
  arena.deallocate(arena.allocate(Memory::alignment), Memory::alignment);
  const Resources resources(host, executor);
  resources.run(2, [](Size /*task*/) {});
  is<Size>(arena.used(), arena.peak(), resources.workers());
  use(Resources(), Resources(heap()), resources.memory());
}

struct HostState {
  using Scalar = float;
  float value = 0;

  void archive(Archive& archive) noexcept {
    archive.tag("host");
    archive(value);
    is<bool>(archive.loading(), archive.ok(), archive.check(true), archive.adopt(archive.status()), archive.afford(4));
    is<std::uint32_t>(archive.version(), Archive::current_version);
    use(archive.resources(), archive.remaining());
  }
};
static_assert(Archivable<HostState>);

bool write_page(Bytes page);

void model_files(const HostState& state, std::span<std::byte> buffer, Sink sink) {
  is<Result<Size>>(saved_size(state), save(state, buffer), save(state, sink), save(state, write_page));
  is<Result<HostState>>(load<HostState>(buffer), load(buffer, heap(), HostState{}));
  const ModelFileInfo info = *inspect(buffer);
  use(info.version, info.scalar_bytes, info.file_bytes, info.kind);
}

}  // namespace api
