// What a line that starts with a colon asks of the prompt.
#ifndef IPL_TOOLS_REPL_DIRECTIVES_H
#define IPL_TOOLS_REPL_DIRECTIVES_H

#include "tools/repl/prompt.h"

typedef enum {
    DIRECTIVE_TAKES_NOTHING,
    DIRECTIVE_TAKES_CODE,
    DIRECTIVE_MAY_TAKE_CODE,
    DIRECTIVE_TAKES_NAME,
    DIRECTIVE_TAKES_PATH,
} DirectiveWords;

typedef struct {
    const char *name; // With its colon.
    DirectiveWords words;
    // It is given the whole input, with spaces in place of the name. NULL stands for leaving.
    void (*perform)(Prompt *prompt, const Source *input);
} Directive;

extern const Directive directives[];
extern const size_t directive_count;

static inline bool directive_takes_code(const Directive *directive) {
    return directive->words == DIRECTIVE_TAKES_CODE || directive->words == DIRECTIVE_MAY_TAKE_CODE;
}

// Finds the one that the text starts with, which may be cut short. Returns NULL if there is none.
const Directive *directive_find(const char *text);

// How much of the text is the name that it starts with, and the spaces before that.
size_t directive_size(const char *text);

// Returns false if the prompt is to end.
bool directive_perform(Prompt *prompt, Source *input);

// Runs a file as one input.
void directive_load(Prompt *prompt, const char *path);

// Puts the home folder in place of a leading `~/`, since no shell has seen a path typed here.
const char *directive_expand_home(Arena *arena, const char *path);

#define HELP_DIRECTIVES                                                                            \
    "  :type EXPR         show the type, without running anything\n"                               \
    "  :doc NAME          show the declaration and its comment, or the manual's entry\n"           \
    "  :ir CODE           show the typed IR of the code, or of a function by name\n"               \
    "  :llvm CODE         the same as LLVM IR\n"                                                   \
    "  :time CODE         run the code, and show the times to compile and to run it\n"             \
    "  :time              turn that on or off for every input\n"                                   \
    "  :load FILE         run a file as one input, without calling its `main`\n"                   \
    "  :help, :quit       show this list; leave, as Ctrl-D does\n"

#endif
