// The table of directives, such as `:type` and `:load`, and what each does.
#include "tools/repl/directives.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/session.h"
#include "tools/compile.h"
#include "tools/report.h"

static const char SPACES[] = " \t\n";

static char *trimmed(Arena *arena, const Source *input) {
    assert(input->text[strspn(input->text, SPACES)]);
    const char *start = input->text + strspn(input->text, SPACES);
    const char *end = input->text + input->size;
    while (strchr(SPACES, end[-1]))
        end--;
    return arena_copy(arena, start, (size_t)(end - start));
}

static void show_type(Prompt *prompt, const Source *input) {
    prompt_inspect(prompt, input, VIEW_TYPE);
}

static void show_ir(Prompt *prompt, const Source *input) {
    prompt_inspect(prompt, input, VIEW_IR);
}

static void show_llvm(Prompt *prompt, const Source *input) {
    prompt_inspect(prompt, input, VIEW_LLVM);
}

static bool is_blank(const char *text) {
    return !text[strspn(text, SPACES)];
}

static void show_time(Prompt *prompt, const Source *input) {
    bool was_timing = prompt->is_timing;
    if (is_blank(input->text)) {
        prompt->is_timing = !was_timing;
        prompt_write(was_timing ? "timing is off\n" : "timing is on\n");
        return;
    }
    prompt->is_timing = true;
    prompt_run(prompt, input);
    prompt->is_timing = was_timing;
}

// As in a file, the comment goes above the declaration.
static void add_description(Text *text, Description description) {
    const char *comments[] = {description.comment, description.remark};
    for (size_t i = 0; i < COUNT_OF(comments); i++)
        for (const char *line = comments[i]; line;
             line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL)
            text_format(text, "//%s%.*s\n", *line == '\n' ? "" : " ", (int)strcspn(line, "\n"),
                        line);
    text_format(text, "%s\n", description.code);
}

static void report_undeclared(Prompt *prompt, const char *path) {
    Arena *arena = &prompt->scratch;
    IplSuggestion suggestion = {.typed = strchr(path, '.') ? strrchr(path, '.') + 1 : path};
    Completions names = session_complete(prompt->session, arena, path);
    bool is_known = false;
    for (size_t i = 0; i < names.count; i++) {
        is_known |= strcmp(names.items[i], suggestion.typed) == 0;
        ipl_suggest_consider(&suggestion, names.items[i]);
    }
    const char *help = suggest_help(arena, &suggestion);
    if (is_known)
        report_error("`%s` has no declaration to show", path);
    else
        report_error("unknown name `%s`%s%s", path, help ? "; " : "", help ? help : "");
}

static void show_doc(Prompt *prompt, const Source *input) {
    Arena *arena = &prompt->scratch;
    arena_reset(arena);
    const char *path = trimmed(arena, input);
    Descriptions meanings = session_describe(prompt->session, arena, path);
    Text text = {.arena = arena};
    for (size_t i = 0; i < meanings.count; i++)
        add_description(&text, meanings.items[i]);
    if (meanings.count > 0)
        prompt_write(text_string(&text));
    else
        report_undeclared(prompt, path);
}

static void show_help(Prompt *prompt, const Source *input) {
    (void)prompt, (void)input;
    prompt_write("Type an expression to see its value, or a statement or declaration to keep it.\n"
                 "An unfinished input goes on to the next line. Tab completes a name, and Ctrl-C\n"
                 "ends the input.\n\n" HELP_DIRECTIVES);
}

void directive_load(Prompt *prompt, const char *path) {
    const Language *language = driver_language_of_path(path);
    if (language && language != prompt->options->request.language) {
        report_error("the prompt takes only IPL; `ipl run %s` runs that file", path);
        return;
    }
    const Source *source =
        compile_read_source(prompt->options->arena, strcmp(path, "-") == 0 ? "./-" : path);
    if (source)
        prompt_run(prompt, source);
}

const char *directive_expand_home(Arena *arena, const char *path) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    return home ? arena_format(arena, "%s%s", home, path + 1) : path;
}

// The rest of the line is the path, spaces and all. As in a shell, it may have quotes or a `~/`.
static void load(Prompt *prompt, const Source *input) {
    Arena *arena = prompt->options->arena;
    char *path = trimmed(arena, input);
    size_t size = strlen(path);
    if (size > 2 && *path == path[size - 1] && strchr("\"'", *path))
        path = arena_copy(arena, path + 1, size - 2);
    directive_load(prompt, directive_expand_home(arena, path));
}

const Directive directives[] = {
    {":type", DIRECTIVE_TAKES_CODE, show_type},    {":doc", DIRECTIVE_TAKES_NAME, show_doc},
    {":ir", DIRECTIVE_TAKES_CODE, show_ir},        {":load", DIRECTIVE_TAKES_PATH, load},
    {":llvm", DIRECTIVE_TAKES_CODE, show_llvm},    {":time", DIRECTIVE_MAY_TAKE_CODE, show_time},
    {":help", DIRECTIVE_TAKES_NOTHING, show_help}, {":quit", DIRECTIVE_TAKES_NOTHING, NULL},
};
const size_t directive_count = COUNT_OF(directives);

static size_t name_size(const char *name) {
    assert(*name == ':');
    size_t size = 1;
    while (isalpha((unsigned char)name[size]))
        size++;
    return size;
}

size_t directive_size(const char *text) {
    size_t blanks = strspn(text, SPACES);
    return blanks + name_size(text + blanks);
}

const Directive *directive_find(const char *text) {
    text += strspn(text, SPACES);
    size_t size = *text == ':' ? name_size(text) : 0;
    for (size_t i = 0; i < directive_count && size > 1; i++)
        if (strncmp(directives[i].name, text, size) == 0)
            return &directives[i];
    return NULL;
}

static void reject(Arena *arena, const char *name) {
    IplSuggestion suggestion = {.typed = arena_copy(arena, name, name_size(name))};
    for (size_t i = 0; i < directive_count; i++)
        ipl_suggest_consider(&suggestion, directives[i].name);
    const char *help = suggest_help(arena, &suggestion);
    report_error("unknown command `%s`; %s", suggestion.typed,
                 help ? help : "`:help` lists the commands");
}

bool directive_perform(Prompt *prompt, Source *input) {
    static const char *const nouns[] = {[DIRECTIVE_TAKES_CODE] = "an expression",
                                        [DIRECTIVE_TAKES_NAME] = "a name",
                                        [DIRECTIVE_TAKES_PATH] = "a file"};
    Arena *arena = prompt->options->arena;
    const Directive *directive = directive_find(input->text);
    char *text = arena_copy(arena, input->text, input->size);
    char *name = text + strspn(text, SPACES);
    if (!directive) {
        reject(arena, name);
        return true;
    }
    memset(name, ' ', name_size(name));
    input->text = text;
    bool needs_words =
        directive->words != DIRECTIVE_TAKES_NOTHING && directive->words != DIRECTIVE_MAY_TAKE_CODE;
    if (needs_words && is_blank(text))
        report_error("`%s` needs %s after it", directive->name, nouns[directive->words]);
    else if (directive->perform)
        directive->perform(prompt, input);
    return directive->perform != NULL;
}
