// Tiered execution: a program starts in the evaluator at once, and the functions and loops that
// prove hot are compiled on another thread. Nothing that a program can observe depends on when they
// switch to native code.
#ifndef IPL_DRIVER_TIERS_H
#define IPL_DRIVER_TIERS_H

#include "codegen/codegen.h"

typedef struct {
    CodegenOptions codegen;
    // For tests. Unless it is 0, each region is compiled at this run, and the program waits. If it
    // is odd, the region's callees are left out, so that calls cross between the tiers.
    uint64_t switch_at;
    void (*on_mistake)(const char *problem); // The compiler's own. It must not return.
    // Is told what each unit held, as it is switched to. May be NULL.
    void (*on_unit)(const char *regions, double milliseconds);
} TierOptions;

typedef struct Tiers Tiers;

// The module must be tiered. Its arena is for the other thread alone until tiers_free.
Tiers *tiers_new(const IrModule *module, TierOptions options);

// Hands the program to its host, and returns the status.
int tiers_run(Tiers *tiers, int argc, char **argv);

// Returns false if a unit is still being compiled. The process must then end with `_Exit`.
bool tiers_free(Tiers *tiers);

#endif
