// Strings: lines of text are built, searched, rewritten and cut into words.
class Main {
    static String line(int number) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < 20; i++) {
            if ((number + i) % 3 == 0) text.append("fizz ");
            else text.append("item").append((number + i) % 1000).append(' ');
        }
        return text.toString();
    }

    static int countWords(String text, String start) {
        int count = 0;
        int from = 0;
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == ' ') {
                if (text.substring(from, i).startsWith(start)) count++;
                from = i + 1;
            }
        }
        return count;
    }

    static int run(int n) {
        int total = 0;
        for (int i = 0; i < n; i++) {
            String text = line(i).replace("fizz", "buzzing");
            total += text.indexOf("item7") + countWords(text, "item1");
            if (text.endsWith("ing ")) total++;
        }
        return total;
    }

    public static void main(String[] args) {
        System.out.println(run(Integer.parseInt(args[0])));
    }
}
