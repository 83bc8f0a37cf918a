// Counts the primes up to a limit with the sieve of Eratosthenes, ten times over.
class Main {
    static long countPrimes(int limit) {
        var isComposite = new boolean[limit + 1];
        long count = 0;
        for (int i = 2; i <= limit; i++) {
            if (isComposite[i]) continue;
            count++;
            for (long j = (long) i * i; j <= limit; j += i) isComposite[(int) j] = true;
        }
        return count;
    }

    public static void main(String[] args) {
        long total = 0;
        for (int round = 0; round < 10; round++) total += countPrimes(Integer.parseInt(args[0]) + round);
        System.out.println(total);
    }
}
