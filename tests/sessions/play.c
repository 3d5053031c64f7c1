// Plays the dialogues in this folder (support/dialogue.h). A line that starts with `## ` begins a
// new one. With $IPL_TEST_KEEP set to a folder, what has happened is written there, under the name
// of each file.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "evaluator/evaluator.h"
#include "frontend/frontend.h"
#include "ir/passes/passes.h"
#include "runtime/stack.h"
#include "support/dialogue.h"
#include "support/shell.h"

enum {
    WHOLE_SIZE = 64 << 10 // As much as the server reads at once.
};

TestSuite(sessions, .init = enter_scratch_folder, .fini = leave_scratch_folder);

static const Source *read_source(const char *path) {
    const char *text = read_file(path);
    return source_new(&scratch_arena, strrchr(path, '/') + 1, text, strlen(text));
}

static const Source *import_dictionary(const FrontendJob *job, Import import) {
    (void)job;
    return read_source(arena_format(&scratch_arena, PROJECT_FOLDER "/lib/%s", *import.file_names));
}

static void compile(void *context) {
    FrontendJob *job = context;
    frontend_find_language("ipl")->compile(job);
    if (job->diagnostics->error_count == 0)
        job->usage_problem = passes_run(job->module, (PassOptions){.verifies_each = true});
}

static const IplProgram *load(Arena *arena, const char *name) {
    static const char *loaded = "";
    static Evaluator *evaluator;
    static IrModule *module;
    if (strcmp(name, loaded) != 0) {
        loaded = arena_format(&scratch_arena, "%s", name);
        module = ir_module_new(&scratch_arena);
        FrontendJob job = {
            .source = read_source(arena_format(&scratch_arena, DIALOGUE_FOLDER "models/%s", name)),
            .diagnostics = &(Diagnostics){.arena = &scratch_arena},
            .module = module,
            .import = import_dictionary,
        };
        cr_assert(ipl_run_on_large_stack(compile, &job) && job.diagnostics->error_count == 0 &&
                      !job.usage_problem,
                  "%s does not compile", name);
    }
    if (!evaluator)
        evaluator = evaluator_new(&scratch_arena);
    evaluator_load(evaluator, arena, module);
    return evaluator_program(evaluator);
}

static void keep(const char *path, const char *transcript) {
    const char *folder = getenv("IPL_TEST_KEEP");
    if (!folder)
        return;
    FILE *file = fopen(arena_format(&scratch_arena, "%s%s", folder, strrchr(path, '/')), "a");
    cr_assert(file && fputs(transcript, file) >= 0 && fclose(file) == 0);
}

static void test_dialogue(const char *path, const char *text, size_t chunk_size) {
    Arena arena = {.on_exhausted = abort};
    DialogueResult result =
        dialogue_play(&(DialogueRules){&arena, load, .chunk_size = chunk_size}, text);
    const char *title = arena_copy(&arena, text, strcspn(text, "\n"));
    if (chunk_size == WHOLE_SIZE)
        keep(path, result.transcript);
    cr_expect(!result.problem, "%s: %s: %s", path, title, result.problem);
    cr_expect(strcmp(result.transcript, text) == 0,
              "%s, in reads of %zu bytes, goes like this:\n%s", path, chunk_size,
              result.transcript);
    arena_free(&arena);
}

ParameterizedTestParameters(sessions, dialogues) {
    return files_matching("tests/sessions/*.txt");
}

ParameterizedTest(TestFile *file, sessions, dialogues) {
    for (const char *rest = read_file(file->path); *rest;) {
        const char *end = strstr(rest, "\n## ");
        size_t size = end ? (size_t)(end + 1 - rest) : strlen(rest);
        const char *text = arena_copy(&scratch_arena, rest, size);
        test_dialogue(file->path, text, WHOLE_SIZE);
        test_dialogue(file->path, text, 1);
        rest += size;
    }
}
