// All the C++ that a C program needs. Name each method that it uses: no other is compiled or linked.
#define LOADCAST_IMPLEMENT_TINY
#define LOADCAST_IMPLEMENT_REGIONS "NL, BE"  // Without this line, the holidays of every region are linked.
#include <loadcast/loadcast.h>
