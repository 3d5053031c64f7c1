// Errors and warnings as values. Any phase may add to them; `render.h` draws them.
#ifndef IPL_BASE_DIAGNOSTICS_H
#define IPL_BASE_DIAGNOSTICS_H

#include "base/source.h"

// More than this many are counted but not kept.
enum {
    DIAGNOSTICS_MAX_KEPT = 500
};

typedef enum {
    SEVERITY_ERROR,
    SEVERITY_WARNING,
} Severity;

// A change to the text that would probably mend a problem.
typedef struct {
    Span span;
    const char *text; // To put in the span's place. NULL if there is no such change.
} Fix;

// A help, with the change that it proposes if that is definite. Either may be missing.
typedef struct {
    const char *help;
    Fix fix;
} Advice;

typedef struct {
    Severity severity;
    Span span;
    const char *message;
    const char *help; // May be NULL.
    Fix fix;          // What the help or else the message suggests.
    // A second place that bears on the problem, if `note` is not NULL.
    const char *note;
    Span note_span;
    bool is_at_end; // More text could mend it.
} Diagnostic;

// Set `arena` and leave the rest zero.
typedef struct {
    Arena *arena;
    VEC(Diagnostic *) kept; // In order of position.
    Span muted;             // Nothing that starts here is kept.
    size_t dropped_count;
    size_t error_count;
} Diagnostics;

// These return the new diagnostic, so that the caller can add help or a note.
PRINTF_LIKE(3)
Diagnostic *diagnostics_error(Diagnostics *diagnostics, Span span, const char *format, ...);
PRINTF_LIKE(3)
Diagnostic *diagnostics_warning(Diagnostics *diagnostics, Span span, const char *format, ...);

// Returns a diagnostic that is neither kept nor counted. It stands in for a follow-on error, so
// that the caller can add help without checking.
Diagnostic *diagnostics_unshown(Diagnostics *diagnostics);

void diagnostics_duplicate(Diagnostics *diagnostics, Span second, Span first, const char *what);

// Returns an error if some of the source's bytes did not fit its encoding, and otherwise NULL.
Diagnostic *diagnostics_check_encoding(Diagnostics *diagnostics, const Source *source);

// Hides what has been or will be reported after `cause` on its line, as following from it.
void diagnostics_mute_rest_of_line(Diagnostics *diagnostics, const Diagnostic *cause);

static inline void diagnostic_note(Diagnostic *diagnostic, Span span, const char *note) {
    diagnostic->note = note;
    diagnostic->note_span = span;
}

static inline void diagnostic_advise(Diagnostic *diagnostic, Advice advice) {
    diagnostic->help = advice.help;
    diagnostic->fix = advice.fix;
}

static inline Fix fix_before(Span span, const char *text) {
    return (Fix){{span.source, span.start, span.start}, text};
}

static inline Fix fix_after(Span span, const char *text) {
    return (Fix){{span.source, span.end, span.end}, text};
}

// Puts the text in the span's place, with a space at either end that would run into another word.
Fix fix_replace(Arena *arena, Span span, const char *text);

// Replaces a word or a sign within the span. There is no fix unless it stands there exactly once.
Fix fix_word(Arena *arena, Span span, const char *word, const char *text);

// When true, costly help such as a search for similar names would be wasted.
static inline bool diagnostics_are_full(const Diagnostics *diagnostics) {
    return diagnostics->dropped_count > 0;
}

#endif
