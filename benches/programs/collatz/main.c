// The start below a limit with the longest Collatz sequence.
#include "../common.h"

static long steps(long n) {
    long count = 0;
    for (; n != 1; count++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
    return count;
}

int main(int argc, char **argv) {
    long limit = atol(argv[1]), best = 1, longest = 0;
    for (long start = 1; start < limit; start++) {
        long length = steps(start);
        if (length > longest) best = start, longest = length;
    }
    printf("%ld %ld\n", best, longest);
}
