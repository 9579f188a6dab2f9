// All the C++ that a C program needs. Name each method that it uses: no other is compiled or linked.
#define LOADCAST_IMPLEMENT_TINY
#include <loadcast/loadcast.h>
