// Totals invoice lines exactly, with the tax of each rounded to the cent.
import java.math.BigDecimal;
import java.math.RoundingMode;

class Main extends Common {
    public static void main(String[] args) {
        BigDecimal cent = new BigDecimal("0.01"), taxRate = new BigDecimal("0.0825");
        var total = BigDecimal.ZERO;
        for (int lines = Integer.parseInt(args[0]); lines > 0; lines--) {
            long drawn = random();
            var price = cent.multiply(BigDecimal.valueOf(drawn % 10000));
            var amount = price.multiply(BigDecimal.valueOf(1 + drawn % 7));
            total = total.add(amount.add(amount.multiply(taxRate).setScale(2, RoundingMode.HALF_UP)));
        }
        System.out.println(total);
    }
}
