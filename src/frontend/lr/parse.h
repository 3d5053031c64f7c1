#ifndef IPL_FRONTEND_LR_PARSE_H
#define IPL_FRONTEND_LR_PARSE_H

#include "frontend/lr/syntax.h"

typedef struct {
    Expr *body;   // NULL after an error that leaves the shape of the program in doubt.
    bool is_rich; // It uses a primitive or a literal that the core language lacks.
    bool names_nan;
} Parsed;

Parsed lr_parse(const Source *source, Arena *arena, Diagnostics *diagnostics);

#endif
