#undef NOMINMAX  // MinGW's standard library sets it.
#include <windows.h>

#define small char  // As Microsoft's rpcndr.h has it.

#define HOST_WORKS() (max(1, 2) == 2 && sizeof(small far) == 1 && GetCurrentProcessId() != 0)
