#include <string.h>

#include "evaluator/code.h"
#include "support/utf8.h"

const IplString *code_string(Arena *arena, const char *bytes, size_t size) {
    IplString *string = arena_allocate(arena, sizeof *string + size + IPL_STRING_PADDING);
    *string = (IplString){size, ipl_utf8_length(bytes, size)};
    memcpy(string->bytes, bytes, size);
    return string;
}

// It is recorded before its parts are made, because a record's can lead back to it.
const IplType *code_description(Arena *arena, Map *made, const IrType *type) {
    IplType *description = map_get(made, type);
    if (description)
        return description;
    description = ARENA_NEW(arena, IplType);
    map_put(arena, made, type, description);
    const IplType **parts = ARENA_ARRAY(arena, const IplType *, type->part_count);
    for (size_t i = 0; i < type->part_count; i++)
        parts[i] = code_description(arena, made, type->parts[i]);
    *description =
        (IplType){type->kind, type->name, ir_described_count(type), type->members, parts};
    return description;
}
