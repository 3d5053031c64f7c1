// The builtins that are written in IPL, in lib/builtins.ipl. The table has only their names, so a
// program that uses none of them never has that file parsed.
#include <assert.h>

#include "base/embed.h"
#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/resolve/resolve.h"

// The build gives IPL_LIBRARY_FOLDER.
EMBED_FILE(builtin_library, IPL_LIBRARY_FOLDER "/builtins.ipl");

const Builtin builtins_in_library[] = {
    {"flatMap", .is_in_library = true},     {"count", .is_in_library = true},
    {"partition", .is_in_library = true},   {"unique", .is_in_library = true},
    {"groupBy", .is_in_library = true},     {"minBy", .is_in_library = true},
    {"maxBy", .is_in_library = true},       {"orElse", .is_in_library = true},
    {"padLeft", .is_in_library = true},     {"padRight", .is_in_library = true},
    {"assertEqual", .is_in_library = true}, {0},
};

// Its scope is empty: each of its functions finds the others among the builtins.
static File *read_library(Program *program) {
    Source *source = source_new(program->arena, "<lib>/builtins.ipl", builtin_library_start,
                                (uintptr_t)builtin_library_end - (uintptr_t)builtin_library_start);
    source->is_bundled = true;
    File *file = ARENA_NEW(program->arena, File);
    file->name = names_intern(program->names, "builtins");
    file->source = source;
    file->syntax = syntax_parse(source, program->names, program->diagnostics);
    return file;
}

Function *builtin_read_definition(Program *program, Name name) {
    World *world = program->world;
    world->library = world->library ? world->library : read_library(program);
    Syntaxes items = world->library->syntax.items;
    size_t i = 0;
    while (i < items.count && items.items[i]->function.name.name != name)
        i++;
    assert(i < items.count);
    Function *function = resolve_function(program, world->library, items.items[i]);
    function->is_builtin = true;
    return function;
}
