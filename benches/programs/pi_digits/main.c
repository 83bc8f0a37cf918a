// The digits of pi, by Gibbons's spigot.
#include "../common.h"
#include <gmp.h>

static mpz_t numerator, accumulated, denominator, sum, quotient;

static long digit_at(long factor) {
    mpz_mul_ui(sum, numerator, factor);
    mpz_add(sum, sum, accumulated);
    mpz_tdiv_q(quotient, sum, denominator);
    return mpz_get_si(quotient);
}

int main(int argc, char **argv) {
    mpz_inits(accumulated, sum, quotient, NULL);
    mpz_init_set_ui(numerator, 1);
    mpz_init_set_ui(denominator, 1);
    for (long k = 1, wanted = atol(argv[1]); wanted > 0; k++) {
        mpz_addmul_ui(accumulated, numerator, 2);
        mpz_mul_ui(accumulated, accumulated, 2 * k + 1);
        mpz_mul_ui(denominator, denominator, 2 * k + 1);
        mpz_mul_ui(numerator, numerator, k);
        if (mpz_cmp(numerator, accumulated) > 0) continue;
        long digit = digit_at(3);
        if (digit == digit_at(4)) {
            putchar('0' + digit), wanted--;
            mpz_submul_ui(accumulated, denominator, digit);
            mpz_mul_ui(accumulated, accumulated, 10);
            mpz_mul_ui(numerator, numerator, 10);
        }
    }
    putchar('\n');
}
