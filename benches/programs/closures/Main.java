// A pipeline of map, filter and reduce, whose lambdas capture variables.
import java.util.stream.LongStream;

class Main {
    public static void main(String[] args) {
        long[] items = LongStream.range(0, 10000).toArray();
        long total = 0;
        for (int round = 0, rounds = Integer.parseInt(args[0]); round < rounds; round++) {
            long offset = round % 7;
            long[] scaled = LongStream.of(items).map(x -> x * 3 + offset).toArray();
            long[] kept = LongStream.of(scaled).filter(x -> x % 5 != offset).toArray();
            total = (total + LongStream.of(kept).reduce(0, (sum, x) -> sum + x)) % 1000000007;
        }
        System.out.println(total);
    }
}
