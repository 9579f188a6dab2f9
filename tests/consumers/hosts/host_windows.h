#include <windows.h>

// Microsoft's windows.h also has these, which MinGW's leaves out of C++.
#define min(a, b) ((b) < (a) ? (b) : (a))
#define max(a, b) ((a) < (b) ? (b) : (a))
#define small char

#define HOST_WORKS() (max(1, 2) == 2 && sizeof(small far) == 1 && GetCurrentProcessId() != 0)
