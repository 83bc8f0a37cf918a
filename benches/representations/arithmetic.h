// The operations of `number`, on top of a model's ways to make, test and open one.
// An operation takes over its operands. `whole` boxes an integer that the model cannot hold.

typedef Number Whole, Real;

#define INLINE static inline __attribute__((always_inline))
#define COLD static __attribute__((cold, noinline))

INLINE double to_double(Number a) {
    return is_small(a) ? small(a) : is_real(a) ? take_real(a) : take_large(a);
}

COLD Number general(Number a, Number b, char operation) {
    if (is_real(a) || is_real(b)) abort();
    long x = is_small(a) ? small(a) : take_large(a), y = is_small(b) ? small(b) : take_large(b);
    return whole(operation == '+' ? x + y : operation == '*' ? x * y : operation == '%' ? x % y : x < y);
}

INLINE Number add(Number a, Number b) {
    Number sum;
    if (__builtin_expect(is_small(a) && is_small(b) && add_small(a, b, &sum), 1)) return sum;
    return is_real(a) && is_real(b) ? real(take_real(a) + take_real(b)) : general(a, b, '+');
}

INLINE Number multiply(Number a, Number b) {
    long product;
    if (is_small(a) && is_small(b) && !__builtin_mul_overflow(small(a), small(b), &product))
        return whole(product);
    return is_real(a) && is_real(b) ? real(take_real(a) * take_real(b)) : general(a, b, '*');
}

INLINE Number modulo(Number a, long b) {
    return is_small(a) ? whole(small(a) % b) : general(a, whole(b), '%');
}

INLINE bool less(Number a, Number b) {
    return is_small(a) && is_small(b) ? small(a) < small(b) : small(general(a, b, '<'));
}
