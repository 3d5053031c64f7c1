// `ipl lsp`, the language server.
#ifndef IPL_TOOLS_LSP_LSP_H
#define IPL_TOOLS_LSP_LSP_H

#include "tools/options.h"

extern const Command lsp_command;

#endif
