// From IPL's text to its syntax tree.
#ifndef IPL_FRONTEND_IPL_PARSE_PARSE_H
#define IPL_FRONTEND_IPL_PARSE_PARSE_H

#include "base/diagnostics.h"
#include "frontend/ipl/ast.h"

// Returns a block of the top level's statements. One with a syntax error is marked as broken, so
// that the rest can be checked. Returns NULL if the source nests too deeply to go on.
Node *parse_program(const Source *source, Names *names, Diagnostics *diagnostics);

// Parses text that holds a type and nothing else.
Node *parse_lone_type(const Source *source, Names *names, Diagnostics *diagnostics);

#endif
