// The search for right triangles as three loops, with no overflow checks.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    int64_t n = strtoll(argv[1], NULL, 10);
    int64_t total = 0;
    for (int64_t c = 1; c <= n; c++)
        for (int64_t b = 1; b < c; b++)
            for (int64_t a = 1; a < b; a++)
                if (a * a + b * b == c * c)
                    total += a + b + c;
    printf("%" PRId64 "\n", total);
}
