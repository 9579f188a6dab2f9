#pragma once

#include <cstddef>
#include <cstdint>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/c/detail/arguments.hpp>
#include <loadcast/c/detail/methods.hpp>
#include <loadcast/c/detail/options.hpp>
#include <new>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

// What a LoadcastForecaster is: an object at the start of the host's buffer, whose Forecaster lives in the rest.
// It owns nothing outside the buffer, so it is never destroyed.
namespace loadcast::inline LOADCAST_ABI::detail::c {

struct alignas(std::max_align_t) HandleHeader {
  /// It depends on the address, so that a buffer that was copied or moved is told from a live one.
  std::uintptr_t expected_seal() const noexcept { return reinterpret_cast<std::uintptr_t>(this) ^ 0x6c6f6164U; }

  std::uintptr_t seal = 0;
  std::int32_t method = 0;
  std::span<std::byte> buffer;
};

template <class M>
struct Handle : HandleHeader {
  using Inner = Forecaster<float, M>;

  Handle(std::span<std::byte> whole, Inner&& made) noexcept
      : HandleHeader{.method = method_named(M::name), .buffer = whole}, forecaster(std::move(made)) {
    seal = expected_seal();
  }

  /// What it takes of a buffer at the worst alignment.
  static constexpr std::size_t room() noexcept { return sizeof(Handle) + alignof(Handle) - 1; }

  Inner forecaster;
  std::optional<typename Inner::Refit> job;
};

/// Calls `use` with the Handle behind a pointer of the host's, which is const if that is.
template <class Opaque, class Use>
LoadcastStatus with_handle(Opaque* opaque, const Use& use) noexcept {
  constexpr bool constant = std::is_const_v<Opaque>;
  auto* const header = reinterpret_cast<std::conditional_t<constant, const HandleHeader, HandleHeader>*>(opaque);
  if (opaque == nullptr || reinterpret_cast<std::uintptr_t>(opaque) % alignof(HandleHeader) != 0 ||
      header->seal != header->expected_seal()) {
    return status_of(require_option(
        false, "the forecaster is NULL, or its buffer was moved or overwritten: create or load it again"));
  }
  return status_of(with_method(header->method, [&]<class M>(std::type_identity<M>) -> Status {
    return use(static_cast<std::conditional_t<constant, const Handle<M>, Handle<M>>&>(*header));
  }));
}

inline constexpr Error buffer_too_small{
    ErrorCode::out_of_memory, "the buffer is too small: give it what loadcast_forecaster_memory_needed() states"};

inline Result<std::span<std::byte>> buffer_of(void* buffer, std::size_t bytes, LoadcastForecaster** handle) noexcept {
  LOADCAST_TRY(require_option(buffer != nullptr, "the buffer is NULL: give memory for the forecaster to live in"));
  LOADCAST_TRY(require_option(handle != nullptr, "the place for the forecaster is NULL: give a pointer's address"));
  return std::span(static_cast<std::byte*>(buffer), bytes);
}

/// `make(rest)` gives a Forecaster that lives in the rest of the buffer.
template <class M, class Make>
Status build_in(std::span<std::byte> buffer, LoadcastForecaster*& handle, const Make& make) noexcept {
  static_assert(alignof(Handle<M>) == alignof(HandleHeader), "every method's handle must have the same place");
  if (buffer.size() < Handle<M>::room()) {
    return buffer_too_small;
  }
  const std::span<std::byte> aligned =
      buffer.subspan((0 - reinterpret_cast<std::uintptr_t>(buffer.data())) % alignof(HandleHeader));
  new (aligned.data()) HandleHeader{};  // Whatever lived here is lost from now on.
  auto made = make(aligned.subspan(sizeof(Handle<M>)));
  if (!made) {
    return made.error().code == ErrorCode::out_of_memory ? buffer_too_small : made.error();
  }
  HandleHeader* const header = new (aligned.data()) Handle<M>(buffer, std::move(*made));
  handle = reinterpret_cast<LoadcastForecaster*>(header);
  return {};
}

/// Calls `use(type, site, options, bytes needed)` with what `given` says, once all of that is known to be valid.
template <class Use>
Status with_options(const LoadcastOptions* given, const Use& use) noexcept {
  LOADCAST_TRY(check_struct(given, "give a LoadcastOptions whose size is its sizeof"));
  OwnDates dates;
  Site site;
  LOADCAST_TRY(read_site(*given, dates, site));
  return with_method(given->method != 0 ? given->method : only_method(),
                     [&]<class M>(std::type_identity<M> type) -> Status {
                       typename M::Options options;
                       LOADCAST_TRY(read_options(*given, options));
                       const Result<std::size_t> needed = Forecaster<float, M>::memory_needed(site, options);
                       LOADCAST_TRY(needed);
                       return use(type, site, options, *needed + Handle<M>::room());
                     });
}

inline Status create(const LoadcastOptions* given, std::span<std::byte> buffer, LoadcastForecaster*& handle) noexcept {
  return with_options(
      given, [&]<class M>(std::type_identity<M>, const Site& site, const auto& options, std::size_t needed) -> Status {
        if (RefittingMethod<M> && buffer.size() < needed) {
          return buffer_too_small;  // It would else come to light weeks later, in a refit.
        }
        return build_in<M>(buffer, handle, [&](std::span<std::byte> rest) {
          return Forecaster<float, M>::create(site, rest, options);
        });
      });
}

/// `file` is bytes or a Source. The buffer is touched only once the file is known to be whole, and ours.
template <class File>
Status load(File file, std::span<std::byte> buffer, LoadcastForecaster*& handle) noexcept {
  const Result<VerifiedFile> verified = verify(FileReader(file));
  LOADCAST_TRY(verified);
  if constexpr (!std::same_as<File, Source>) {
    LOADCAST_TRY(check_apart(file.first(verified->bytes), buffer));
  }
  const auto use = [&]<class M>(std::type_identity<M>) {
    return build_in<M>(buffer, handle,
                       [&](std::span<std::byte> rest) { return Forecaster<float, M>::load(file, rest); });
  };
  return with_method(verified->method, use, ErrorCode::wrong_model);
}

/// Returns a LOADCAST_REFIT_ state. A job that fails is dropped.
template <class M>
Result<std::int32_t> refit_step(Handle<M>& handle) noexcept {
  auto& job = handle.job;
  if (!job) {
    if (!handle.forecaster.refit_due()) {
      return LOADCAST_REFIT_IDLE;
    }
    auto prepared = handle.forecaster.prepare_refit();
    LOADCAST_TRY(prepared);
    job.emplace(std::move(*prepared));
    return LOADCAST_REFIT_RUNNING;
  }
  if (job->done()) {
    const Result<RefitOutcome> outcome = handle.forecaster.adopt(std::move(*job));
    job.reset();
    LOADCAST_TRY(outcome);
    return *outcome == RefitOutcome::adopted ? LOADCAST_REFIT_ADOPTED : LOADCAST_REFIT_DECLINED;
  }
  if (const Status stepped = job->step(); !stepped) {
    job.reset();
    return stepped.error();
  }
  return LOADCAST_REFIT_RUNNING;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
