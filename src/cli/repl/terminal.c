#include "cli/repl/terminal.h"

#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/repl/completion.h"
#include "cli/repl/history.h"
#include "ipl.h"

enum {
    USUAL_WIDTH = 80
};

struct Terminal {
    EditLine *editor;
    FILE *screen;
    LineHistory history;
    Session *session;
    Arena scratch; // For one line.
    bool continues;
};

static Terminal *terminal_of(EditLine *editor) {
    Terminal *terminal = NULL;
    el_get(editor, EL_CLIENTDATA, &terminal);
    return terminal;
}

static const char *prompt_text(EditLine *editor) {
    return terminal_of(editor)->continues ? "...> " : "ipl> ";
}

static size_t screen_width(const Terminal *terminal) {
    struct winsize size = {0};
    ioctl(fileno(terminal->screen), TIOCGWINSZ, &size);
    return size.ws_col > 0 ? size.ws_col : USUAL_WIDTH;
}

// At the start of a line or after a space, Tab is taken for spacing, as it is in pasted text.
static unsigned char complete(EditLine *editor, int key) {
    (void)key;
    Terminal *terminal = terminal_of(editor);
    Arena *arena = &terminal->scratch;
    const LineInfo *info = el_line(editor);
    const char *line = arena_copy(arena, info->buffer, (size_t)(info->cursor - info->buffer));
    bool is_spacing = !*line || (*line != ':' && info->cursor[-1] == ' ');
    Completion completion = is_spacing ? (Completion){.addition = "  "}
                                       : completion_find(terminal->session, arena, line);
    if (*completion.addition)
        return el_insertstr(editor, completion.addition) == 0 ? CC_REFRESH : CC_ERROR;
    if (completion.matches.count < 2)
        return CC_REFRESH_BEEP;
    fprintf(terminal->screen, "\n%s",
            completion_list(arena, completion.matches, screen_width(terminal)));
    return CC_REDISPLAY;
}

// The keys are those of a shell. A `.editrc` comes last, and so can change them.
static void bind_keys(EditLine *editor) {
    static const char *const keys[][2] = {
        {"^I", "ipl-complete"},
        {"^R", "em-inc-search-prev"},
        {"^W", "ed-delete-prev-word"},
        {"^U", "vi-kill-line-prev"},
        {"\\e[3~", "ed-delete-next-char"},
        {"\\e[1~", "ed-move-to-beg"},
        {"\\e[4~", "ed-move-to-end"},
        {"\\e[1;5C", "em-next-word"},
        {"\\e[1;5D", "ed-prev-word"},
    };
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_ADDFN, "ipl-complete", "Complete a name", complete);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        el_set(editor, EL_BIND, keys[i][0], keys[i][1], NULL);
    el_source(editor, NULL);
}

// Under an ASCII locale, libedit would drop any other character without a word.
static void choose_encoding(void) {
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0)
        setlocale(LC_CTYPE, "C.UTF-8");
}

Terminal *terminal_open(Arena *arena, Session *session) {
    if (!isatty(STDIN_FILENO))
        return NULL;
    choose_encoding();
    FILE *screen = isatty(STDOUT_FILENO) ? stdout : stderr;
    Terminal *terminal = ARENA_NEW(arena, Terminal);
    *terminal = (Terminal){el_init("ipl", stdin, screen, stderr), screen, history_open(arena),
                           session, .scratch.on_exhausted = arena->on_exhausted};
    if (!terminal->editor)
        arena->on_exhausted();
    el_set(terminal->editor, EL_CLIENTDATA, terminal);
    el_set(terminal->editor, EL_PROMPT, prompt_text);
    el_set(terminal->editor, EL_SIGNAL, 1);
    el_set(terminal->editor, EL_HIST, history, terminal->history.lines);
    bind_keys(terminal->editor);
    fputs("ipl " IPL_VERSION ". Type :help for help, and Ctrl-D to leave.\n", screen);
    return terminal;
}

void terminal_close(Terminal *terminal) {
    el_end(terminal->editor);
    history_close(&terminal->history);
    arena_free(&terminal->scratch);
}

const char *terminal_read(Terminal *terminal, bool continues) {
    arena_reset(&terminal->scratch);
    terminal->continues = continues;
    int size = 0;
    const char *typed = el_gets(terminal->editor, &size);
    if (!typed) {
        fputc('\n', terminal->screen);
        fflush(terminal->screen);
        return NULL;
    }
    const char *line = arena_copy(&terminal->scratch, typed, strcspn(typed, "\r\n"));
    history_add(&terminal->history, &terminal->scratch, line);
    return line;
}
