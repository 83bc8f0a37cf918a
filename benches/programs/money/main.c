// Totals invoice lines in whole cents, with the tax of each rounded to the cent.
#include "../common.h"

int main(int argc, char **argv) {
    long total = 0;
    for (long lines = atol(argv[1]); lines > 0; lines--) {
        long seed = next_random(), amount = seed % 10000 * (1 + seed % 7);
        total += amount + (amount * 825 + 5000) / 10000;
    }
    printf("%ld.%02ld\n", total / 100, total % 100);
}
