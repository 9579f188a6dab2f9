#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/core/config.hpp>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

template <class Signature>
class FunctionRef;

/// A borrowed lambda, function object or function. It never allocates, and must not outlive what it calls: take it
/// as an argument, and do not keep one that was made from a temporary.
template <class R, class... Args>
class FunctionRef<R(Args...)> {
 public:
  constexpr FunctionRef() = default;

  template <class F, class Object = std::remove_reference_t<F>>
    requires(std::is_class_v<Object> && !std::is_same_v<const Object, const FunctionRef> &&
             std::is_invocable_r_v<R, Object&, Args...>)
  constexpr FunctionRef(F&& callable) noexcept  // NOLINT(bugprone-forwarding-reference-overload): constrained
      : target_{.object = &callable}, call_([](Target target, Args... args) -> R {
          return static_cast<R>(
              (*const_cast<Object*>(static_cast<const Object*>(target.object)))(std::forward<Args>(args)...));
        }) {}

  template <class Function>
    requires(std::is_function_v<Function> && std::is_invocable_r_v<R, Function*, Args...>)
  FunctionRef(Function* function) noexcept
      : target_{.function = reinterpret_cast<void (*)()>(function)},
        call_(function == nullptr ? nullptr : &call_function<Function>) {}

  constexpr explicit operator bool() const noexcept { return call_ != nullptr; }
  R operator()(Args... args) const { return call_(target_, std::forward<Args>(args)...); }

 private:
  union Target {
    const void* object;
    void (*function)();
  };

  template <class Function>
  static R call_function(Target target, Args... args) {
    return static_cast<R>(reinterpret_cast<Function*>(target.function)(std::forward<Args>(args)...));
  }

  Target target_{.object = nullptr};
  R (*call_)(Target, Args...) = nullptr;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
