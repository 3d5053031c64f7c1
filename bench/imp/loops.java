// Integer loops: greatest common divisors, and sums of digits.
class Main {
    static int run(int n) {
        int total = 0;
        for (int i = 1; i <= n; i++) {
            for (int j = 1; j <= n; j++) {
                int a = i;
                int b = j;
                while (b != 0) {
                    int rest = a % b;
                    a = b;
                    b = rest;
                }
                for (int digits = i * j; digits > 0; digits /= 10) total += digits % 10 * a;
                total %= 1000003;
            }
        }
        return total;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
