#include "runtime/fresh.h"

int64_t ipl_fresh_count;

int64_t ipl_fresh(void) {
    return ++ipl_fresh_count;
}
