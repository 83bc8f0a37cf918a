// Counts the primes up to a limit with the sieve of Eratosthenes, ten times over.
#include "../common.h"

static long count_primes(long limit) {
    bool *is_prime = malloc(limit + 1);
    memset(is_prime, true, limit + 1);
    long count = 0;
    for (long i = 2; i <= limit; i++) {
        if (is_prime[i]) {
            count++;
            for (long j = i * i; j <= limit; j += i) is_prime[j] = false;
        }
    }
    free(is_prime);
    return count;
}

int main(int argc, char **argv) {
    long limit = atol(argv[1]), total = 0;
    for (long round = 0; round < 10; round++) total += count_primes(limit + round);
    printf("%ld\n", total);
}
