// Gives the formatter its stack, and turns its outcome into a status.
#include "driver/format.h"

#include "driver/guard.h"
#include "frontend/ipl/format/format.h"

typedef struct {
    const Source *source;
    CompileResult result;
} Formatting;

static void run_formatter(void *context) {
    Formatting *formatting = context;
    CompileResult *result = &formatting->result;
    result->output = format_ipl(formatting->source, &result->diagnostics);
    if (result->diagnostics.error_count > 0) {
        result->status = COMPILE_SOURCE_ERROR;
    } else if (!result->output.bytes) {
        result->status = COMPILE_INTERNAL_ERROR;
        result->problem = arena_format(result->diagnostics.arena,
                                       "formatting would change what %s means, so it is left alone",
                                       formatting->source->path);
    }
}

CompileResult driver_format(Arena *arena, const Source *source) {
    Formatting formatting = {source, .result.diagnostics.arena = arena};
    if (!guard_run(arena, arena, run_formatter, &formatting))
        formatting.result.status = COMPILE_OUT_OF_MEMORY;
    return formatting.result;
}
