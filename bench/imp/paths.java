// Arrays of arrays: the shortest paths between all pairs of nodes, by Floyd and Warshall.
class Main {
    static int run(int n) {
        int[][] distance = new int[n][n];
        int seed = 1;
        for (int[] row : distance) {
            for (int j = 0; j < n; j++) {
                seed = (seed * 1103 + 12345) % 1000003;
                row[j] = 1 + seed % 1000;
            }
        }
        for (int k = 0; k < n; k++) {
            int[] onward = distance[k];
            for (int[] row : distance) {
                int first = row[k];
                for (int j = 0; j < n; j++) if (first + onward[j] < row[j]) row[j] = first + onward[j];
            }
        }
        int total = 0;
        for (int[] row : distance) for (int each : row) total += each;
        return total;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
