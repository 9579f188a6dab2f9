#include <cstdlib>
#undef NOMINMAX  // MinGW's standard library sets it, and Microsoft's does not.
#include <windows.h>

#if !defined(min) || !defined(far)
#error "windows.h has left out the macros that are to be tested"
#endif
#define small char  // As Microsoft's rpcndr.h has it.

#define HOST_WORKS() (max(1, 2) == 2 && sizeof(small far) == 1 && GetCurrentProcessId() != 0)
