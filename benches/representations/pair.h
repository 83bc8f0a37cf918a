// Two words, a tag and 64 bits: what Collie uses.
#include "boxes.h"

typedef struct {
    uint64_t tag;
    union {
        long small;
        double real;
    };
} Number;

static inline Number whole(long x) { return (Number){0, .small = x}; }
static inline Number real(double x) { return (Number){2, .real = x}; }
static inline Number copy(Number a) { return a; }
static inline bool is_small(Number a) { return a.tag == 0; }
static inline bool is_real(Number a) { return a.tag == 2; }
static inline long small(Number a) { return a.small; }
static inline double take_real(Number a) { return a.real; }
static inline long take_large(Number a) { return take_box((Box *)a.small).large; }

static inline bool add_small(Number a, Number b, Number *sum) {
    sum->tag = 0;
    return !__builtin_add_overflow(a.small, b.small, &sum->small);
}

#include "arithmetic.h"
