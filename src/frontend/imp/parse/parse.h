// From IMP's text to its syntax tree.
#ifndef IPL_FRONTEND_IMP_PARSE_PARSE_H
#define IPL_FRONTEND_IMP_PARSE_PARSE_H

#include "frontend/imp/syntax.h"

// Returns NULL if the source nests too deeply to go on.
Program *imp_parse(const Source *source, Names *names, Diagnostics *diagnostics);

#endif
