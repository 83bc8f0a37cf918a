// A large factorial, one multiplication at a time.
#include "../common.h"
#include <gmp.h>

int main(int argc, char **argv) {
    mpz_t product;
    mpz_init_set_ui(product, 1);
    for (long i = 2, n = atol(argv[1]); i <= n; i++) mpz_mul_ui(product, product, i);
    char *digits = mpz_get_str(NULL, 10, product);
    printf("%zu %.20s\n", strlen(digits), digits);
}
