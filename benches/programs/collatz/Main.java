// The start below a limit with the longest Collatz sequence.
class Main {
    static long steps(long n) {
        long count = 0;
        for (; n != 1; count++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        return count;
    }

    public static void main(String[] args) {
        long limit = Long.parseLong(args[0]), best = 1, longest = 0;
        for (long start = 1; start < limit; start++) {
            long length = steps(start);
            if (length > longest) {
                best = start;
                longest = length;
            }
        }
        System.out.println(best + " " + longest);
    }
}
