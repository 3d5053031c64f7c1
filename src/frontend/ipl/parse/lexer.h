// Splits source text into tokens.
#ifndef IPL_FRONTEND_IPL_PARSE_LEXER_H
#define IPL_FRONTEND_IPL_PARSE_LEXER_H

#include "base/diagnostics.h"
#include "frontend/ipl/token.h"

// The last token is TOKEN_END.
Token *lex(const Source *source, Names *names, Diagnostics *diagnostics);

#endif
