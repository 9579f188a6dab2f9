#pragma once

// One test file includes this. It is a header so that the macros still come first where the tests are joined.
#define LOADCAST_IMPLEMENT_TINY
#define LOADCAST_IMPLEMENT_EDGE
#define LOADCAST_IMPLEMENT_AUTO
#include <loadcast/loadcast.h>
