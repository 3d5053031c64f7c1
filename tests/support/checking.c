#include "support/checking.h"

#include <unistd.h>

#include "runtime/stack.h"

static const Source *import_library(const FrontendJob *job, Import import) {
    Arena *arena = job->diagnostics->arena;
    const char *path = arena_format(arena, "%s/lib/%s", PROJECT_FOLDER, *import.file_names);
    if (access(path, R_OK) != 0) {
        diagnostics_error(job->diagnostics, import.cite, "cannot find %s", *import.file_names);
        return NULL;
    }
    const char *text = read_file(path);
    return source_new(arena, path, text, strlen(text));
}

typedef struct {
    const Language *language;
    FrontendJob *job;
} Compilation;

// A front end needs a large stack for the deepest programs.
static void compile(void *context) {
    const Compilation *compilation = context;
    compilation->language->compile(compilation->job);
}

static void run(const char *language, FrontendJob job) {
    job.routine.max_int = MAX_INT_BY_PROGRAM;
    job.import = import_library;
    cr_assert(
        ipl_run_on_large_stack(compile, &(Compilation){frontend_find_language(language), &job}));
    if (job.usage_problem)
        cr_assert_fail("checking needs an option: %s", job.usage_problem);
}

static Checked check(Arena *arena, Arena *module_arena, const char *language, Bytes text,
                     Index *index) {
    Checked checked = {source_new(arena, "test", text.bytes, text.size),
                       .diagnostics.arena = arena};
    run(language, (FrontendJob){
                      .source = checked.source,
                      .only_checks = true,
                      .diagnostics = &checked.diagnostics,
                      .headings = &checked.headings,
                      .index = index,
                      .module = ir_module_new(module_arena),
                  });
    return checked;
}

Checked check_text(Arena *arena, Arena *module_arena, const char *language, Bytes text) {
    return check(arena, module_arena, language, text, NULL);
}

Checked check_draft(Arena *arena, Bytes text, Index *index) {
    return check(arena, arena, "ipl", text, index);
}

IrModule *lower_for_prover(Arena *arena, const char *program) {
    Diagnostics diagnostics = {.arena = arena};
    IrModule *module = ir_module_new(arena);
    run("ipl", (FrontendJob){
                   .source = source_new(arena, "test", program, strlen(program)),
                   .wants_claims = true,
                   .diagnostics = &diagnostics,
                   .module = module,
               });
    cr_assert_eq(diagnostics.error_count, 0, "this does not compile: %s", program);
    return module;
}
