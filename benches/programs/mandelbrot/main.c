// Sums the escape times of a square grid over the Mandelbrot set.
#include "../common.h"

static long escape_time(double real, double imaginary) {
    double x = 0, y = 0;
    long time = 0;
    for (; time < 200 && x * x + y * y <= 4; time++) {
        double next = x * x - y * y + real;
        y = 2 * x * y + imaginary;
        x = next;
    }
    return time;
}

int main(int argc, char **argv) {
    long size = atol(argv[1]), total = 0;
    for (long row = 0; row < size; row++)
        for (long column = 0; column < size; column++)
            total += escape_time(2.0 * column / size - 1.5, 2.0 * row / size - 1);
    printf("%ld\n", total);
}
