// Sums the escape times of a square grid over the Mandelbrot set.
class Main {
    static int escapeTime(double real, double imaginary) {
        double x = 0, y = 0;
        int time = 0;
        for (; time < 200 && x * x + y * y <= 4; time++) {
            double next = x * x - y * y + real;
            y = 2 * x * y + imaginary;
            x = next;
        }
        return time;
    }

    public static void main(String[] args) {
        int size = Integer.parseInt(args[0]);
        long total = 0;
        for (int row = 0; row < size; row++)
            for (int column = 0; column < size; column++)
                total += escapeTime(2.0 * column / size - 1.5, 2.0 * row / size - 1);
        System.out.println(total);
    }
}
