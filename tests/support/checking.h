// Runs a front end as an editor does: only to check, and with the outline wanted. It can run
// IPL's as the prover does too.
#ifndef IPL_TESTS_SUPPORT_CHECKING_H
#define IPL_TESTS_SUPPORT_CHECKING_H

#include "frontend/frontend.h"
#include "support/shell.h"

typedef struct {
    const Source *source;
    Diagnostics diagnostics;
    Headings headings;
} Checked;

// The source is called `test`, and can import what is in `lib/`. The headings are in `arena`, but a
// diagnostic's help and fix may be in `module_arena`.
Checked check_text(Arena *arena, Arena *module_arena, const char *language, Bytes text);

// The same for IPL with an index, which is filled in.
Checked check_draft(Arena *arena, Bytes text, Index *index);

// The module with its claims. The program must be IPL, and have no error.
IrModule *lower_for_prover(Arena *arena, const char *program);

#endif
