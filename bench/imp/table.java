// Objects that change: a hash table with chains, whose keys come and go.
class Main {
    static final class Entry {
        final int key;
        Entry next;

        Entry(int key, Entry next) {
            this.key = key;
            this.next = next;
        }
    }

    static final class Table {
        final Entry[] chains;
        int size;

        Table(int width) {
            chains = new Entry[width];
        }

        void toggle(int key) {
            int index = key % chains.length;
            Entry before = null;
            for (Entry entry = chains[index]; entry != null; entry = entry.next) {
                if (entry.key == key) {
                    if (before == null) chains[index] = entry.next;
                    else before.next = entry.next;
                    size--;
                    return;
                }
                before = entry;
            }
            chains[index] = new Entry(key, chains[index]);
            size++;
        }
    }

    static int run(int n) {
        Table table = new Table(65521);
        int seed = 1;
        for (int i = 0; i < n; i++) {
            seed = (seed * 1103 + 12345) % 1000003;
            table.toggle((seed + i) % 200000);
        }
        return table.size;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
