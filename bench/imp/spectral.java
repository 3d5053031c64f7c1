// Floats: the square of a matrix's spectral norm, in thousandths, by the power method.
class Main {
    static float entry(int i, int j) {
        return 1.0f / ((i + j) * (i + j + 1) / 2 + i + 1);
    }

    static void multiply(float[] from, float[] to, boolean isTransposed) {
        for (int i = 0; i < to.length; i++) {
            float sum = 0;
            for (int j = 0; j < from.length; j++)
                sum += (isTransposed ? entry(j, i) : entry(i, j)) * from[j];
            to[i] = sum;
        }
    }

    static void square(float[] from, float[] to, float[] between) {
        multiply(from, between, false);
        multiply(between, to, true);
    }

    static int run(int n) {
        float[] u = new float[n];
        float[] v = new float[n];
        float[] between = new float[n];
        java.util.Arrays.fill(u, 1);
        for (int round = 0; round < 10; round++) {
            square(u, v, between);
            square(v, u, between);
        }
        float uv = 0;
        float vv = 0;
        for (int i = 0; i < n; i++) {
            uv += u[i] * v[i];
            vv += v[i] * v[i];
        }
        return (int) (1000 * uv / vv);
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
