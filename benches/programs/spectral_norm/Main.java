// The spectral norm of an infinite matrix, by the power method.
class Main {
    static double entry(long i, long j) {
        return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1);
    }

    static double[] times(double[] vector, boolean transposed) {
        var result = new double[vector.length];
        for (int i = 0; i < vector.length; i++) {
            double sum = 0;
            for (int j = 0; j < vector.length; j++)
                sum += (transposed ? entry(j, i) : entry(i, j)) * vector[j];
            result[i] = sum;
        }
        return result;
    }

    public static void main(String[] args) {
        double[] u = new double[Integer.parseInt(args[0])], v = u;
        java.util.Arrays.fill(u, 1);
        for (int round = 0; round < 10; round++) {
            v = times(times(u, false), true);
            u = times(times(v, false), true);
        }
        double uv = 0, vv = 0;
        for (int i = 0; i < u.length; i++) {
            uv += u[i] * v[i];
            vv += v[i] * v[i];
        }
        System.out.printf("%.9f%n", Math.sqrt(uv / vv));
    }
}
