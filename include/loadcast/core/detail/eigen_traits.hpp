#pragma once

#include <concepts>
#include <loadcast/core/config.hpp>
#include <type_traits>

// Eigen's types, recognised without including Eigen.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Any dense expression.
template <class M>
concept EigenDense = requires {
  typename std::remove_cvref_t<M>::PlainObject;
  std::remove_cvref_t<M>::InnerStrideAtCompileTime;
};

/// A matrix, map or block, whose values lie in memory.
template <class M, class T>
concept EigenLike = requires(M& matrix) {
  { matrix.data() } -> std::convertible_to<T*>;
  matrix.rowStride();
  matrix.colStride();
  std::remove_cvref_t<M>::IsRowMajor;
};

template <class M>
concept EigenContiguousRows =
    std::remove_cvref_t<M>::ColsAtCompileTime == 1 ||
    (bool{std::remove_cvref_t<M>::IsRowMajor} && std::remove_cvref_t<M>::InnerStrideAtCompileTime == 1);

/// A `Ref<const ...>` may hold a copy. A `Map` has the same template parameters, and is made from a pointer.
template <class M>
inline constexpr bool is_const_ref = false;
template <template <class, int, class> class View, class Plain, int Options, class Stride>
inline constexpr bool is_const_ref<View<const Plain, Options, Stride>> =
    !requires { typename View<const Plain, Options, Stride>::PointerArgType; };

/// An rvalue that takes its values with it when it is destroyed.
template <class M>
concept EigenTemporary = EigenDense<M> && !std::is_lvalue_reference_v<M> &&
                         (std::derived_from<std::remove_cvref_t<M>, typename std::remove_cvref_t<M>::PlainObject> ||
                          is_const_ref<std::remove_cvref_t<M>>);

/// eigen.hpp defines it.
template <class T>
class EigenAdapter;

/// Whether eigen.hpp has been included. Naming an argument's type defers the question until a call has one.
template <class T, class Argument>
constexpr bool has_eigen_adapter() noexcept {
  return requires { sizeof(EigenAdapter<T>); };
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
