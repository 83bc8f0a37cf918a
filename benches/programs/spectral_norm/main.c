// The spectral norm of an infinite matrix, by the power method.
#include "../common.h"

static double entry(long i, long j) {
    return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1);
}

static void times(const double *vector, bool transposed, double *result, long n) {
    for (long i = 0; i < n; i++) {
        double sum = 0;
        for (long j = 0; j < n; j++) sum += (transposed ? entry(j, i) : entry(i, j)) * vector[j];
        result[i] = sum;
    }
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    double *u = malloc(n * sizeof *u), *v = malloc(n * sizeof *v), *w = malloc(n * sizeof *w);
    for (long i = 0; i < n; i++) u[i] = 1;
    for (int round = 0; round < 10; round++) {
        times(u, false, w, n), times(w, true, v, n);
        times(v, false, w, n), times(w, true, u, n);
    }
    double uv = 0, vv = 0;
    for (long i = 0; i < n; i++) uv += u[i] * v[i], vv += v[i] * v[i];
    printf("%.9f\n", sqrt(uv / vv));
}
