// Arrays: a sieve picks the numbers, and quicksort orders them.
class Main {
    static boolean[] sieve(int n) {
        boolean[] isComposite = new boolean[n];
        for (int i = 2; i * i < n; i++)
            if (!isComposite[i]) for (int j = i * i; j < n; j += i) isComposite[j] = true;
        return isComposite;
    }

    static void sort(int[] items, int low, int high) {
        if (low >= high) return;
        int pivot = items[(low + high) / 2];
        int i = low;
        int j = high;
        while (i <= j) {
            while (items[i] < pivot) i++;
            while (items[j] > pivot) j--;
            if (i <= j) {
                int held = items[i];
                items[i++] = items[j];
                items[j--] = held;
            }
        }
        sort(items, low, j);
        sort(items, i, high);
    }

    static int run(int n) {
        boolean[] isComposite = sieve(n);
        int[] items = new int[n];
        int seed = 1;
        for (int i = 0; i < n; i++) {
            seed = (seed * 1103 + 12345) % 1000003;
            items[i] = isComposite[i] ? seed : i;
        }
        sort(items, 0, n - 1);
        int digest = 0;
        for (int item : items) digest = (digest * 31 + item) % 1000003;
        return digest;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
