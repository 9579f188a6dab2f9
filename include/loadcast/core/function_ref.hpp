#pragma once

#include <loadcast/core/config.hpp>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

template <class Signature>
class FunctionRef;

/// A borrowed lambda or function object. It never allocates, and must not outlive what it calls.
template <class R, class... Args>
class FunctionRef<R(Args...)> {
 public:
  constexpr FunctionRef() = default;

  template <class F>
    requires(!std::is_same_v<F, FunctionRef> && std::is_class_v<F> && std::is_invocable_r_v<R, const F&, Args...>)
  constexpr FunctionRef(const F& callable) noexcept
      : callable_(&callable), call_([](const void* target, Args... args) -> R {
          return (*static_cast<const F*>(target))(std::forward<Args>(args)...);
        }) {}

  constexpr explicit operator bool() const noexcept { return call_ != nullptr; }
  R operator()(Args... args) const { return call_(callable_, std::forward<Args>(args)...); }

 private:
  const void* callable_ = nullptr;
  R (*call_)(const void*, Args...) = nullptr;
};

}  // namespace loadcast::inline LOADCAST_ABI
