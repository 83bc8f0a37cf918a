// The baseline: `long` and `double`, with no tests.
#include <stdlib.h>

typedef long Whole;
typedef double Real;

#define whole(x) ((long)(x))
#define real(x) ((double)(x))
#define copy(a) (a)
#define to_double(a) ((double)(a))
#define add(a, b) ((a) + (b))
#define multiply(a, b) ((a) * (b))
#define modulo(a, b) ((a) % (b))
#define less(a, b) ((a) < (b))
