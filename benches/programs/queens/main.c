// Counts the ways to place n queens, by backtracking.
#include "../common.h"

static bool is_safe(const long *columns, long row, long column) {
    for (long earlier = 0; earlier < row; earlier++) {
        long distance = columns[earlier] - column;
        if (distance == 0 || labs(distance) == row - earlier) return false;
    }
    return true;
}

static long solutions(long *columns, long n, long row) {
    if (row == n) return 1;
    long count = 0;
    for (long column = 0; column < n; column++) {
        if (is_safe(columns, row, column)) {
            columns[row] = column;
            count += solutions(columns, n, row + 1);
        }
    }
    return count;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]);
    printf("%ld\n", solutions(calloc(n, sizeof(long)), n, 0));
}
