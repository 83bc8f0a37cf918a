// What the C twins share: headers, and the random numbers that every language draws alike.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline long next_random(void) {
    static long seed = 42;
    return seed = seed * 48271 % 2147483647;
}
