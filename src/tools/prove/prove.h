// `ipl prove` and `ipl generate`, the two commands of the prover.
#ifndef IPL_TOOLS_PROVE_PROVE_H
#define IPL_TOOLS_PROVE_PROVE_H

#include "tools/options.h"

extern const Command prove_command;
extern const Command generate_command;

// Returns the script that `--emit=smt` writes. It ends the process if memory runs out.
Bytes prove_queries(const Options *options, const Source *source, const IrModule *module);

#endif
