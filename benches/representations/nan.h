// One word: a double, or in the bits of a NaN a 48-bit integer or the address of a box.
#include "boxes.h"

typedef union {
    uint64_t bits;
    double real;
} Number;

enum { SMALL = 0xFFF9, LARGE = 0xFFFA };

static inline Number with_tag(uint64_t tag, long x) { return (Number){tag << 48 | (uint64_t)x << 16 >> 16}; }
static inline bool is_small(Number a) { return a.bits >> 48 == SMALL; }
static inline bool is_real(Number a) { return a.bits >> 48 < SMALL; }
static inline long small(Number a) { return (long)(a.bits << 16) >> 16; }
static inline double take_real(Number a) { return a.real; }
static inline long take_large(Number a) { return take_box((Box *)(a.bits << 16 >> 16)).large; }
static inline Number real(double x) { return (Number){.real = x}; }
static inline Number copy(Number a) { return a; }

static inline Number whole(long x) {
    if (small(with_tag(SMALL, x)) == x) return with_tag(SMALL, x);
    return with_tag(LARGE, (long)new_box((Box){false, .large = x}));
}

static inline bool add_small(Number a, Number b, Number *sum) {
    *sum = with_tag(SMALL, small(a) + small(b));
    return small(*sum) == small(a) + small(b);
}

#include "arithmetic.h"
