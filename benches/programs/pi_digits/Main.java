// The digits of pi, by Gibbons's spigot.
import java.math.BigInteger;

class Main {
    static BigInteger times(BigInteger x, long factor) {
        return x.multiply(BigInteger.valueOf(factor));
    }

    public static void main(String[] args) {
        BigInteger numerator = BigInteger.ONE, accumulated = BigInteger.ZERO, denominator = numerator;
        var digits = new StringBuilder();
        for (int k = 1, wanted = Integer.parseInt(args[0]); digits.length() < wanted; k++) {
            accumulated = times(accumulated.add(times(numerator, 2)), 2 * k + 1);
            denominator = times(denominator, 2 * k + 1);
            numerator = times(numerator, k);
            if (numerator.compareTo(accumulated) > 0) continue;
            int digit = times(numerator, 3).add(accumulated).divide(denominator).intValue();
            if (digit == times(numerator, 4).add(accumulated).divide(denominator).intValue()) {
                digits.append(digit);
                accumulated = times(accumulated.subtract(times(denominator, digit)), 10);
                numerator = times(numerator, 10);
            }
        }
        System.out.println(digits);
    }
}
