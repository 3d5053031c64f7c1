// Sets libedit up: the history and its file, the keys, and the handling of pasted text and Ctrl-C.
#include "tools/repl/terminal.h"

#include <fcntl.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include "ipl.h"
#include "support/escape.h"
#include "tools/repl/completion.h"

enum {
    LINES_RECALLED = 1000,
    BYTES_RECALLED = 256 << 10,
    PRIVATE_MODE = 0600,
    USUAL_WIDTH = 80,
};

// The lines that were typed at earlier prompts. The file holds them as plain text, and is only ever
// added to, so two prompts at once lose nothing. A prompt works without it.
typedef struct {
    History *lines;
    int file; // Below 0 if there is none.
} LineHistory;

static int open_history_file(Arena *arena) {
    const char *path = getenv("IPL_HISTORY");
    const char *home = getenv("HOME");
    if (!path && home)
        path = arena_format(arena, "%s/.ipl_history", home);
    return path ? open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, PRIVATE_MODE) : -1;
}

// Returns whether it differs from the last line.
static bool remember(const LineHistory *kept, const char *line) {
    return history(kept->lines, &(HistEvent){0}, H_ENTER, line) > 0;
}

// Only the end of a long file is read, and so its first line there may not be whole.
static void recall(const LineHistory *kept, Arena *arena) {
    off_t size = lseek(kept->file, 0, SEEK_END);
    off_t start = size > BYTES_RECALLED ? size - BYTES_RECALLED : 0;
    char *text = arena_allocate(arena, BYTES_RECALLED + 1);
    if (size <= 0 || pread(kept->file, text, BYTES_RECALLED, start) <= 0)
        return;
    char *rest = start > 0 ? text + strcspn(text, "\n") : text;
    for (const char *line = NULL; (line = strsep(&rest, "\r\n"));)
        if (*line)
            remember(kept, line);
}

static LineHistory history_open(Arena *arena) {
    LineHistory kept = {history_init(), open_history_file(arena)};
    if (!kept.lines)
        arena->on_exhausted();
    history(kept.lines, &(HistEvent){0}, H_SETSIZE, LINES_RECALLED);
    history(kept.lines, &(HistEvent){0}, H_SETUNIQUE, 1);
    if (kept.file >= 0)
        recall(&kept, arena);
    return kept;
}

static void close_history_file(LineHistory *kept) {
    if (kept->file >= 0)
        close(kept->file);
    kept->file = -1;
}

static void history_add(LineHistory *kept, Arena *arena, const char *line) {
    if (!line[strspn(line, " \t")] || !remember(kept, line) || kept->file < 0)
        return;
    const char *whole = arena_format(arena, "%s\n", line);
    if (write(kept->file, whole, strlen(whole)) < 0)
        close_history_file(kept);
}

static void history_close(LineHistory *kept) {
    close_history_file(kept);
    history_end(kept->lines);
}

struct Terminal {
    EditLine *editor;
    FILE *screen;
    LineHistory history;
    Session *session;
    Arena scratch; // For one line.
    struct sigaction on_interrupt;
    bool continues;
    bool is_pasting;
};

static Terminal *terminal_of(EditLine *editor) {
    Terminal *terminal = NULL;
    el_get(editor, EL_CLIENTDATA, &terminal);
    return terminal;
}

// libedit calls this just after it installs its signal handlers, so our handler for SIGINT is put
// back here. libedit's would send the signal again to the whole process group, and a second SIGINT
// can end a shell script that started the prompt.
static const char *prompt_text(EditLine *editor) {
    sigaction(SIGINT, &terminal_of(editor)->on_interrupt, NULL);
    return terminal_of(editor)->continues ? "...> " : "ipl> ";
}

static size_t screen_width(const Terminal *terminal) {
    struct winsize size = {0};
    ioctl(fileno(terminal->screen), TIOCGWINSZ, &size);
    return size.ws_col > 0 ? size.ws_col : USUAL_WIDTH;
}

static unsigned char begin_paste(EditLine *editor, wint_t key) {
    (void)key;
    terminal_of(editor)->is_pasting = true;
    return CC_NORM;
}

static unsigned char end_paste(EditLine *editor, wint_t key) {
    (void)key;
    terminal_of(editor)->is_pasting = false;
    return CC_NORM;
}

// Asks the terminal to mark the start and the end of pasted text, or to stop.
static void mark_pastes(const Terminal *terminal, bool marks) {
    const char *kind = getenv("TERM");
    if (kind && strcmp(kind, "dumb") != 0 && isatty(fileno(terminal->screen)))
        fputs(marks ? "\033[?2004h" : "\033[?2004l", terminal->screen);
    fflush(terminal->screen);
}

static bool ends_in_string(const char *line) {
    const char *end = line + strlen(line);
    while ((line = strpbrk(line, "\"'"))) {
        line = ipl_find_closing_quote(line, end);
        if (!line)
            return true;
        line++;
    }
    return false;
}

// What Tab puts in where it has no name to complete, or else NULL.
static const char *plain_tab(const Terminal *terminal, const char *line) {
    if (terminal->is_pasting || (*line != ':' && ends_in_string(line)))
        return "\t";
    return !*line || (*line != ':' && line[strlen(line) - 1] == ' ') ? "  " : NULL;
}

static unsigned char complete(EditLine *editor, wint_t key) {
    (void)key;
    Terminal *terminal = terminal_of(editor);
    Arena *arena = &terminal->scratch;
    const LineInfo *info = el_line(editor);
    const char *line = arena_copy(arena, info->buffer, (size_t)(info->cursor - info->buffer));
    const char *plain = plain_tab(terminal, line);
    Completion completion =
        plain ? (Completion){.addition = plain} : completion_find(terminal->session, arena, line);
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
        {"\\e[200~", "ipl-begin-paste"},
        {"\\e[201~", "ipl-end-paste"},
    };
    el_set(editor, EL_EDITOR, "emacs");
    // With narrow names, libedit would make copies that it never frees.
    el_wset(editor, EL_ADDFN, L"ipl-complete", L"Complete a name", complete);
    el_wset(editor, EL_ADDFN, L"ipl-begin-paste", L"Take tabs as they are", begin_paste);
    el_wset(editor, EL_ADDFN, L"ipl-end-paste", L"Complete on a tab again", end_paste);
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
    sigaction(SIGINT, NULL, &terminal->on_interrupt);
    int size = 0;
    mark_pastes(terminal, true);
    const char *typed = el_gets(terminal->editor, &size);
    mark_pastes(terminal, false);
    if (!typed) {
        terminal->is_pasting = false;
        fputc('\n', terminal->screen);
        fflush(terminal->screen);
        return NULL;
    }
    const char *line = arena_copy(&terminal->scratch, typed, strcspn(typed, "\r\n"));
    history_add(&terminal->history, &terminal->scratch, line);
    return line;
}
