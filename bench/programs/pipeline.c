// The pipeline as one loop over a linked list, with no overflow checks.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Cell {
    const struct Cell *tail;
    int64_t head;
} Cell;

enum {
    LENGTH = 1000
};

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    int64_t rounds = strtoll(argv[1], NULL, 10);
    static Cell cells[LENGTH];
    for (int i = 0; i < LENGTH; i++)
        cells[i] = (Cell){i + 1 < LENGTH ? &cells[i + 1] : NULL, i};
    int64_t total = 0;
    for (int64_t round = 0; round < rounds; round++) {
        for (const Cell *cell = cells; cell; cell = cell->tail) {
            int64_t x = cell->head * cell->head + round;
            total += x % 3 == 0 ? x : 0;
        }
    }
    printf("%" PRId64 "\n", total);
}
