#include "codegen/messages.h"

#include <string.h>

#include <llvm-c/Core.h>

const char *emit_take_message(Arena *arena, char *message) {
    const char *copy = arena_copy(arena, message, strlen(message));
    LLVMDisposeMessage(message);
    return copy;
}

const char *emit_take_error(Arena *arena, LLVMErrorRef error) {
    if (!error)
        return NULL;
    char *message = LLVMGetErrorMessage(error);
    const char *copy = arena_copy(arena, message, strlen(message));
    LLVMDisposeErrorMessage(message);
    return copy;
}
