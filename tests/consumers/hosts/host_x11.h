#include <X11/Xatom.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

#define HOST_WORKS() (Status{Success} == None && Bool{True} != Always)
