// The product of two square matrices, held as arrays of rows.
class Main {
    static double[][] matrix(int n, int shift) {
        var rows = new double[n][n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) rows[i][j] = (i * j + shift) % 17 * 0.25;
        return rows;
    }

    static double[][] multiply(double[][] a, double[][] b) {
        int n = a.length;
        var product = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double sum = 0;
                for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
                product[i][j] = sum;
            }
        }
        return product;
    }

    public static void main(String[] args) {
        int n = Integer.parseInt(args[0]);
        double total = 0;
        for (var row : multiply(matrix(n, 1), matrix(n, 2))) for (var cell : row) total += cell;
        System.out.printf("%.4f%n", total);
    }
}
