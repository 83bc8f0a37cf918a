// Kernels over a model of `number`, which is given with `-include`. Each model tests kinds and
// overflow at every operation, as code does about which the optimiser has proved nothing.
// Without arguments, it lists the kernels.
#include <stdio.h>
#include <string.h>

static Whole fib(Whole n) {
    if (less(n, whole(2))) return n;
    return add(fib(add(n, whole(-1))), fib(add(n, whole(-2))));
}

static double calls(long size) {
    return to_double(fib(whole(size < 100 ? 20 : 40)));
}

// The products reach 2^47, as those of ordinary generators and hashes do.
static double wide_integers(long size) {
    Whole seed = whole(42), total = whole(0);
    for (Whole i = whole(0); less(i, whole(size * 500000)); i = add(i, whole(1))) {
        seed = modulo(multiply(seed, whole(48271)), 2147483647);
        total = add(total, seed);
    }
    return to_double(total);
}

static double integer_list(long size) {
    enum { LENGTH = 4000000 };
    Whole *items = malloc(LENGTH * sizeof *items), total = whole(0);
    for (long i = 0; i < LENGTH; i++) items[i] = whole(i % 7);
    for (long round = 0; round < size; round++)
        for (long i = 0; i < LENGTH; i++) total = add(total, items[i]);
    return to_double(total);
}

static double double_list(long size) {
    enum { LENGTH = 10000 };
    Real *items = malloc(LENGTH * sizeof *items);
    for (long i = 0; i < LENGTH; i++) items[i] = real(i);
    for (long round = 0; round < size * 100; round++)
        for (long i = 1; i < LENGTH; i++)
            items[i] = add(multiply(items[i], real(0.5)), multiply(copy(items[i - 1]), real(0.5)));
    return to_double(items[LENGTH - 1]);
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        double (*run)(long size);
    } kernels[] = {
        {"calls", calls},
        {"wide_integers", wide_integers},
        {"integer_list", integer_list},
        {"double_list", double_list},
    };
    for (size_t i = 0; i < sizeof kernels / sizeof *kernels; i++) {
        if (argc < 3) puts(kernels[i].name);
        else if (!strcmp(argv[1], kernels[i].name)) printf("%.3f\n", kernels[i].run(atol(argv[2])));
    }
}
