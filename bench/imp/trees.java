// Allocation: many short-lived binary trees of each depth, beside one that lasts.
class Main {
    record Tree(Tree left, Tree right) {
        int size() {
            return left == null ? 1 : 1 + left.size() + right.size();
        }
    }

    static Tree grow(int depth) {
        return depth == 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
    }

    static int run(int most) {
        Tree lasting = grow(most);
        int total = 0;
        for (int depth = most, count = 16; depth >= 4; depth -= 2, count *= 4)
            for (int i = 0; i < count; i++) total += grow(depth).size();
        return total + lasting.size();
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
