#ifndef IPL_FRONTEND_IVY_PARSE_PARSE_H
#define IPL_FRONTEND_IVY_PARSE_PARSE_H

#include "frontend/ivy/syntax.h"

// The number after `ivy1.` in a first line.
enum {
    IVY_USUAL_VERSION = 7,
    IVY_LAST_VERSION = 8,
};

typedef struct {
    Declarations declarations;
    int version;
    bool lacks_names; // An error has cost it something that may have declared one.
    bool lacks_steps; // Or a statement.
} ParsedFile;

// `version` is for a file that names none.
ParsedFile ivy_parse(const Source *source, int version, Names *names, Diagnostics *diagnostics);

#endif
