// Polymorphic calls: a tree of six classes of term is evaluated at many points.
class Main {
    interface Term {
        int at(int x);
    }

    record Constant(int value) implements Term {
        public int at(int x) { return value; }
    }

    record Unknown() implements Term {
        public int at(int x) { return x; }
    }

    record Sum(Term left, Term right) implements Term {
        public int at(int x) { return (left.at(x) + right.at(x)) % 10007; }
    }

    record Product(Term left, Term right) implements Term {
        public int at(int x) { return left.at(x) * right.at(x) % 10007; }
    }

    record Gap(Term left, Term right) implements Term {
        public int at(int x) { return (left.at(x) + 10007 - right.at(x)) % 10007; }
    }

    record Composition(Term left, Term right) implements Term {
        public int at(int x) { return left.at(right.at(x)); }
    }

    static int seed = 1;

    static int random(int limit) {
        seed = (seed * 1103 + 12345) % 1000003;
        return seed % limit;
    }

    static Term term(int depth) {
        if (depth == 0) return random(3) == 0 ? new Constant(random(100)) : new Unknown();
        Term left = term(depth - 1);
        Term right = term(depth - 1);
        return switch (random(4)) {
            case 0 -> new Sum(left, right);
            case 1 -> new Product(left, right);
            case 2 -> new Gap(left, right);
            default -> new Composition(left, right);
        };
    }

    static int run(int n) {
        Term term = term(8);
        int total = 0;
        for (int i = 0; i < n; i++) total = (total + term.at(i % 10007)) % 1000003;
        return total;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
