// Writes out what the dictionary allows in the messages that a model reads.
#include "frontend/ipl/lower/lowerer.h"

const char *lower_rules(const Program *program, Arena *arena) {
    (void)program, (void)arena;
    return "";
}
