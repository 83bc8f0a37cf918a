// Gaussian elimination with pivoting, on a system of random equations.
#include "../common.h"

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    double **rows = malloc(n * sizeof *rows);
    for (long i = 0; i < n; i++) {
        rows[i] = malloc((n + 1) * sizeof **rows);
        for (long j = 0; j <= n; j++) rows[i][j] = next_random() % 1000 / 10.0;
    }
    for (long column = 0; column < n; column++) {
        long pivot = column;
        for (long i = column + 1; i < n; i++)
            if (fabs(rows[i][column]) > fabs(rows[pivot][column])) pivot = i;
        double *swapped = rows[column];
        rows[column] = rows[pivot];
        rows[pivot] = swapped;
        for (long i = column + 1; i < n; i++) {
            double factor = rows[i][column] / rows[column][column];
            for (long j = column; j <= n; j++) rows[i][j] -= factor * rows[column][j];
        }
    }
    printf("%.6f\n", rows[n - 1][n] / rows[n - 1][n - 1]);
}
