// A large factorial, one multiplication at a time.
import java.math.BigInteger;

class Main {
    public static void main(String[] args) {
        var product = BigInteger.ONE;
        for (int i = 2, n = Integer.parseInt(args[0]); i <= n; i++)
            product = product.multiply(BigInteger.valueOf(i));
        var digits = product.toString();
        System.out.printf("%d %.20s%n", digits.length(), digits);
    }
}
