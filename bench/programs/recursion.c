// Fibonacci's and Takeuchi's functions, with no checks of overflow or of the stack.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t fib(int64_t n) {
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

static int64_t tak(int64_t x, int64_t y, int64_t z) {
    return y >= x ? z : tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    int64_t n = strtoll(argv[1], NULL, 10);
    printf("%" PRId64 "\n", fib(n) + tak(n - 6, n / 2, n / 4));
}
