// Macros under the names that firmware frameworks use, and the real termios.h and sys/param.h, with B0, MIN and MAX.
#include <sys/param.h>
#include <termios.h>

// Arduino
#define abs(x) ((x) < 0 ? -(x) : (x))
#define round(x) static_cast<long>((x) + 0.5)
#define min(a, b) ((b) < (a) ? (b) : (a))
#define max(a, b) ((a) < (b) ? (b) : (a))
#define constrain(x, low, high) min(max(x, low), high)
#define sq(x) ((x) * (x))
#define bit(n) (1UL << (n))
#define word(high, low) (256 * (high) + (low))
#define radians(x) ((x) * DEG_TO_RAD)
#define degrees(x) ((x) / DEG_TO_RAD)
#define interrupts() 0
#define F(text) text
#define PI 3.14159
#define TWO_PI (2 * PI)
#define DEG_TO_RAD (PI / 180)
#define EULER 2.71828
#define B1 1
#define B01 1
#define B10 2
#define B11 3
#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define DEFAULT 1
#define EXTERNAL 0
#define CHANGE 1
#define SERIAL 0
#define DISPLAY 1
#define DEC 10
#define HEX 16

// newlib's ctype.h
#define _U 1
#define _L 2
#define _N 4
#define _S 8
#define _P 16
#define _C 32
#define _X 64
#define _B 128

// Zephyr and ESP-IDF
#define BIT(n) (1UL << (n))
#define CLAMP(x, low, high) MIN(MAX(x, low), high)
#define ROUND_UP(x, unit) (((x) + (unit) - 1) / (unit) * (unit))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define KB(n) (1024 * (n))
#define likely(x) (x)
#define unlikely(x) (x)
#define OK 0
#define EPS 192
#define BR 4

#define HOST_WORKS() (constrain(abs(-9), 0, 4) == sq(2) && bit(B1) == BIT(1) && round(degrees(PI)) == 180 && B0 == 0)
