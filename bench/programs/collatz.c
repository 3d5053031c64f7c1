// Collatz's rule as a loop, with no overflow checks.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    uint64_t limit = strtoull(argv[1], NULL, 10);
    int64_t most = 0;
    for (uint64_t start = 1; start < limit; start++) {
        int64_t taken = 0;
        for (uint64_t n = start; n != 1; taken++)
            n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        most = taken > most ? taken : most;
    }
    printf("%" PRId64 "\n", most);
}
