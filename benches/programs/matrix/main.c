// The product of two square matrices, held as arrays of rows.
#include "../common.h"

static double **matrix(long n, long shift) {
    double **rows = malloc(n * sizeof *rows);
    for (long i = 0; i < n; i++) {
        rows[i] = malloc(n * sizeof **rows);
        for (long j = 0; j < n; j++) rows[i][j] = (i * j + shift) % 17 * 0.25;
    }
    return rows;
}

static double **multiply(double **a, double **b, long n) {
    double **product = malloc(n * sizeof *product);
    for (long i = 0; i < n; i++) {
        product[i] = malloc(n * sizeof **product);
        for (long j = 0; j < n; j++) {
            double sum = 0;
            for (long k = 0; k < n; k++) sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
    }
    return product;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    double **product = multiply(matrix(n, 1), matrix(n, 2), n), total = 0;
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++) total += product[i][j];
    printf("%.4f\n", total);
}
