#pragma once

// Each message is the name of a missing file, since that stops a compiler at once. After #error it goes on for pages.
#if defined(__clang__) && __clang_major__ < 13
#include "loadcast needs clang 13 or later"
#elif !defined(__clang__) && defined(__GNUC__) && __GNUC__ < 11 && !defined(__EDG__)
#include "loadcast needs g++ 11 or later"
#elif __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#include "loadcast needs C++20, so compile with -std=c++20"
#else

#include <version>

#if defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 11
#include "loadcast needs libstdc++ 11 or later"
#elif defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 160000 && !defined(__cpp_lib_ranges)
#include "loadcast needs libc++ 16 or later"
#endif

#endif
