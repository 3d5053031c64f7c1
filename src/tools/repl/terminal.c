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

#include "base/text.h"
#include "ipl.h"
#include "support/escape.h"
#include "tools/repl/completion.h"

enum {
    INPUTS_RECALLED = 1000,
    BYTES_RECALLED = 256 << 10,
    PRIVATE_MODE = 0600,
    USUAL_WIDTH = 80,
};

// In the history's file, this and a space start each line of an input after its first.
static const char CONTINUATION[] = "...>";

// The keys for the previous entry of the history, and the next.
static const char CONTROL_P[] = "\020";
static const char CONTROL_N[] = "\016";

// The keys for the two ends of a line, and two that bind_keys gives to libedit's commands.
#define CONTROL_A "\001"
#define CONTROL_E "\005"
#define SET_MARK "\033\013"
#define CUT_TO_MARK "\033\025"

// The inputs that were typed at earlier prompts. The file holds them as plain text, and is only
// ever added to, so two prompts at once lose nothing. A prompt works without it.
typedef struct {
    History *inputs;
    int file; // Below 0 if there is none.
} InputHistory;

static int open_history_file(Arena *arena) {
    const char *path = getenv("IPL_HISTORY");
    const char *home = getenv("HOME");
    if (!path && home)
        path = arena_format(arena, "%s/.ipl_history", home);
    return path ? open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, PRIVATE_MODE) : -1;
}

// Returns whether it is an input, and differs from the last one.
static bool remember(const InputHistory *kept, const char *input) {
    return input[strspn(input, " \t\n")] &&
           history(kept->inputs, &(HistEvent){0}, H_ENTER, input) > 0;
}

// Returns what follows the mark of a continued line, or NULL if the line has none.
static const char *continued_part(const char *line) {
    size_t size = strlen(CONTINUATION);
    return strncmp(line, CONTINUATION, size) == 0 ? line + size + (line[size] == ' ') : NULL;
}

// Only the end of a long file is read, and so its first input there may not be whole.
static void recall(const InputHistory *kept, Arena *arena) {
    off_t size = lseek(kept->file, 0, SEEK_END);
    off_t start = size > BYTES_RECALLED ? size - BYTES_RECALLED : 0;
    char *text = arena_allocate(arena, BYTES_RECALLED + 1);
    if (size <= 0 || pread(kept->file, text, BYTES_RECALLED, start) <= 0)
        return;
    char *rest = start > 0 ? text + strcspn(text, "\n") : text;
    Text input = {.arena = arena};
    for (const char *line = NULL; (line = strsep(&rest, "\r\n"));) {
        const char *more = continued_part(line);
        if (more && input.size > 0) {
            text_format(&input, "\n%s", more);
        } else if (!more && *line) {
            remember(kept, text_string(&input));
            input.size = 0;
            text_add(&input, line);
        }
    }
    remember(kept, text_string(&input));
}

static InputHistory history_open(Arena *arena) {
    InputHistory kept = {history_init(), open_history_file(arena)};
    if (!kept.inputs)
        arena->on_exhausted();
    history(kept.inputs, &(HistEvent){0}, H_SETSIZE, INPUTS_RECALLED);
    history(kept.inputs, &(HistEvent){0}, H_SETUNIQUE, 1);
    if (kept.file >= 0)
        recall(&kept, arena);
    return kept;
}

static void close_history_file(InputHistory *kept) {
    if (kept->file >= 0)
        close(kept->file);
    kept->file = -1;
}

// One `write` takes the whole input, so that another prompt's cannot come between its lines. A
// space keeps a first line from passing for a continued one.
static void history_add(InputHistory *kept, Arena *arena, char *input) {
    if (!remember(kept, input) || kept->file < 0)
        return;
    Text saved = {.arena = arena};
    text_add(&saved, continued_part(input) ? " " : "");
    text_format(&saved, "%s\n", strsep(&input, "\n"));
    while (input)
        text_format(&saved, "%s %s\n", CONTINUATION, strsep(&input, "\n"));
    if (write(kept->file, saved.bytes, saved.size) < 0)
        close_history_file(kept);
}

static void history_close(InputHistory *kept) {
    close_history_file(kept);
    history_end(kept->inputs);
}

struct Terminal {
    EditLine *editor;
    FILE *screen;
    InputHistory history;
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
    if (strchr(line, '\n'))
        line = strrchr(line, '\n') + 1;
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

static unsigned char break_line(EditLine *editor, wint_t key) {
    (void)key;
    return el_insertstr(editor, "\n") == 0 ? CC_REFRESH : CC_ERROR;
}

// Whether the input is just as the history gave it, with the cursor still at its end.
static bool is_freshly_recalled(EditLine *editor) {
    const LineInfo *info = el_line(editor);
    size_t size = (size_t)(info->lastchar - info->buffer);
    HistEvent entry = {0};
    return info->cursor == info->lastchar &&
           history(terminal_of(editor)->history.inputs, &entry, H_CURR) == 0 &&
           strlen(entry.str) == size && memcmp(entry.str, info->buffer, size) == 0;
}

static const wchar_t *start_of_line(const LineInfoW *info, const wchar_t *place) {
    while (place > info->buffer && place[-1] != L'\n')
        place--;
    return place;
}

static const wchar_t *end_of_line(const LineInfoW *info, const wchar_t *place) {
    while (place < info->lastchar && *place != L'\n')
        place++;
    return place;
}

static unsigned char move_cursor(EditLine *editor, const wchar_t *place) {
    el_cursor(editor, (int)(place - el_wline(editor)->cursor));
    return CC_CURSOR;
}

// The cursor keeps its column, if the line that holds `place` is long enough.
static unsigned char move_to_line(EditLine *editor, const wchar_t *place) {
    const LineInfoW *info = el_wline(editor);
    ptrdiff_t column = info->cursor - start_of_line(info, info->cursor);
    const wchar_t *start = start_of_line(info, place);
    const wchar_t *end = end_of_line(info, place);
    return move_cursor(editor, column < end - start ? start + column : end);
}

// libedit's own commands can be reached only through their keys.
static unsigned char press(EditLine *editor, const char *keys) {
    el_push(editor, keys);
    return CC_NORM;
}

// Up passes over a whole input at a time, until the user moves into one or changes it.
static unsigned char go_up(EditLine *editor, wint_t key) {
    (void)key;
    const LineInfoW *info = el_wline(editor);
    const wchar_t *start = start_of_line(info, info->cursor);
    bool leaves = start == info->buffer || is_freshly_recalled(editor);
    return leaves ? press(editor, CONTROL_P) : move_to_line(editor, start - 1);
}

static unsigned char go_down(EditLine *editor, wint_t key) {
    (void)key;
    const LineInfoW *info = el_wline(editor);
    const wchar_t *end = end_of_line(info, info->cursor);
    return end == info->lastchar ? press(editor, CONTROL_N) : move_to_line(editor, end + 1);
}

static unsigned char go_to_start(EditLine *editor, wint_t key) {
    (void)key;
    const LineInfoW *info = el_wline(editor);
    return move_cursor(editor, start_of_line(info, info->cursor));
}

static unsigned char go_to_end(EditLine *editor, wint_t key) {
    (void)key;
    const LineInfoW *info = el_wline(editor);
    return move_cursor(editor, end_of_line(info, info->cursor));
}

// libedit's own commands would cut to the ends of the whole input.
static unsigned char cut_to_start(EditLine *editor, wint_t key) {
    (void)key;
    return press(editor, SET_MARK CONTROL_A CUT_TO_MARK);
}

static unsigned char cut_to_end(EditLine *editor, wint_t key) {
    (void)key;
    return press(editor, SET_MARK CONTROL_E CUT_TO_MARK);
}

// The keys are those of a shell. A `.editrc` comes last, and so can change them.
static void bind_keys(EditLine *editor) {
    static const char *const keys[][2] = {
        {"^I", "ipl-complete"},
        {"^R", "em-inc-search-prev"},
        {"^W", "ed-delete-prev-word"},
        {"^K", "ipl-cut-to-end"},
        {"^U", "ipl-cut-to-start"},
        {"\\e^K", "em-set-mark"},
        {"\\e^U", "em-kill-region"},
        {"\\e[3~", "ed-delete-next-char"},
        {"\\e^J", "ipl-break-line"},
        {"\\e^M", "ipl-break-line"},
        {"\\e[A", "ipl-up"},
        {"\\eOA", "ipl-up"},
        {"\\e[B", "ipl-down"},
        {"\\eOB", "ipl-down"},
        {"^A", "ipl-line-start"},
        {"\\e[1~", "ipl-line-start"},
        {"\\e[H", "ipl-line-start"},
        {"\\eOH", "ipl-line-start"},
        {"^E", "ipl-line-end"},
        {"\\e[4~", "ipl-line-end"},
        {"\\e[F", "ipl-line-end"},
        {"\\eOF", "ipl-line-end"},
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
    el_wset(editor, EL_ADDFN, L"ipl-break-line", L"Start a new line in the input", break_line);
    el_wset(editor, EL_ADDFN, L"ipl-up", L"Go to the line or the input before", go_up);
    el_wset(editor, EL_ADDFN, L"ipl-down", L"Go to the next line or input", go_down);
    el_wset(editor, EL_ADDFN, L"ipl-line-start", L"Go to the start of the line", go_to_start);
    el_wset(editor, EL_ADDFN, L"ipl-line-end", L"Go to the end of the line", go_to_end);
    el_wset(editor, EL_ADDFN, L"ipl-cut-to-start", L"Cut to the start of the line", cut_to_start);
    el_wset(editor, EL_ADDFN, L"ipl-cut-to-end", L"Cut to the end of the line", cut_to_end);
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
    el_set(terminal->editor, EL_HIST, history, terminal->history.inputs);
    bind_keys(terminal->editor);
    fputs("ipl " IPL_VERSION ". Type :help for help, and Ctrl-D to leave.\n", screen);
    return terminal;
}

void terminal_close(Terminal *terminal) {
    el_end(terminal->editor);
    history_close(&terminal->history);
    arena_free(&terminal->scratch);
}

static char *without_last_newline(Arena *arena, const char *text) {
    size_t size = strlen(text);
    return arena_copy(arena, text, size - (size > 0 && strchr("\r\n", text[size - 1])));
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
    return without_last_newline(&terminal->scratch, typed);
}

void terminal_remember(Terminal *terminal, const char *input) {
    Arena *arena = &terminal->scratch;
    history_add(&terminal->history, arena, without_last_newline(arena, input));
}
