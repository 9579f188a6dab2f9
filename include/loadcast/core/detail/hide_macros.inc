// Every public header includes this first and restore_macros.inc last. Between them, the host's macros that share a
// name with something in loadcast, the standard library, xsimd or Eigen are undefined. Only the outermost header pays.
// List no name that a system header below us may define: restoring would take that definition from the host.

#pragma push_macro("LOADCAST_MACROS_HIDDEN")
#ifndef LOADCAST_MACROS_HIDDEN
#define LOADCAST_MACROS_HIDDEN

// windows.h, and MFC's debug builds
#pragma push_macro("min")
#undef min
#pragma push_macro("max")
#undef max
#pragma push_macro("near")
#undef near
#pragma push_macro("far")
#undef far
#pragma push_macro("small")
#undef small
#pragma push_macro("hyper")
#undef hyper
#pragma push_macro("interface")
#undef interface
#pragma push_macro("new")
#undef new

// Qt
#pragma push_macro("slots")
#undef slots
#pragma push_macro("signals")
#undef signals
#pragma push_macro("emit")
#undef emit
#pragma push_macro("foreach")
#undef foreach
#pragma push_macro("forever")
#undef forever

// X11
#pragma push_macro("Status")
#undef Status
#pragma push_macro("Bool")
#undef Bool
#pragma push_macro("True")
#undef True
#pragma push_macro("False")
#undef False
#pragma push_macro("None")
#undef None
#pragma push_macro("Success")
#undef Success
#pragma push_macro("Always")
#undef Always
#pragma push_macro("Complex")
#undef Complex
#pragma push_macro("Unsorted")
#undef Unsorted

// Arduino, termios.h and complex.h
#pragma push_macro("abs")
#undef abs
#pragma push_macro("round")
#undef round
#pragma push_macro("bit")
#undef bit
#pragma push_macro("word")
#undef word
#pragma push_macro("degrees")
#undef degrees
#pragma push_macro("radians")
#undef radians
#pragma push_macro("sq")
#undef sq
#pragma push_macro("constrain")
#undef constrain
#pragma push_macro("F")
#undef F
#pragma push_macro("PI")
#undef PI
#pragma push_macro("B0")
#undef B0
#pragma push_macro("B1")
#undef B1
#pragma push_macro("I")
#undef I

// Only now, since libstdc++ undefines min and max for good.
#include <loadcast/core/detail/toolchain.hpp>

#endif
