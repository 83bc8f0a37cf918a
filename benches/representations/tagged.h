// One word: a 63-bit integer shifted left, or one past the address of a box. Doubles are boxed.
#include "boxes.h"

typedef long Number;

static inline Box *box_of(Number a) { return (Box *)(a - 1); }
static inline bool is_small(Number a) { return !(a & 1); }
static inline bool is_real(Number a) { return !is_small(a) && box_of(a)->is_real; }
static inline long small(Number a) { return a >> 1; }
static inline double take_real(Number a) { return take_box(box_of(a)).real; }
static inline long take_large(Number a) { return take_box(box_of(a)).large; }
static inline Number real(double x) { return (Number)new_box((Box){true, .real = x}) + 1; }
static inline Number copy(Number a) { return is_small(a) ? a : (Number)new_box(*box_of(a)) + 1; }

static inline Number whole(long x) {
    Number shifted;
    if (!__builtin_add_overflow(x, x, &shifted)) return shifted;
    return (Number)new_box((Box){false, .large = x}) + 1;
}

static inline bool add_small(Number a, Number b, Number *sum) {
    return !__builtin_add_overflow(a, b, sum);
}

#include "arithmetic.h"
