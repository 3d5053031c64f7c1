// LLVM hands out text that its caller must dispose of. These move it to the arena.
#ifndef IPL_CODEGEN_MESSAGES_H
#define IPL_CODEGEN_MESSAGES_H

#include <llvm-c/Error.h>

#include "base/arena.h"

const char *emit_take_message(Arena *arena, char *message);

// Returns NULL if there was no error.
const char *emit_take_error(Arena *arena, LLVMErrorRef error);

#endif
