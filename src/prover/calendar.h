// Times as ints, in the order of their values:
//
//     a Duration      its picoseconds
//     a date          its days since the start of 1970
//     a timestamp     its *slot*: the same in picoseconds, but with 61 seconds to every minute
//     a time of day   the slot of that time on the first day of 1970
//     a MonthYear     37 for each month, and then its day, or 31 more than its week, or 0
//
// Any minute may have a leap second, which is unlike the next minute's first and comes before it.
#ifndef IPL_PROVER_CALENDAR_H
#define IPL_PROVER_CALENDAR_H

#include "ir/type.h"
#include "prover/term.h"
#include "runtime/values/times.h"

static inline bool calendar_is_time(const IrType *type) {
    return type->kind == TYPE_STRING && type->name;
}

IplTimeKind calendar_kind(const IrType *type);

// The text must be a time of this kind.
Term *calendar_read(Terms *t, IplTimeKind kind, Bytes text);
// Returns the text of a time.
const char *calendar_spell(Arena *arena, IplTimeKind kind, Wide time);

// An unknown time. `serial` makes its preferred value unlike its neighbours'.
Term *calendar_unknown(Terms *t, IplTimeKind kind, Unknown unknown, unsigned serial);

// These three take a slot. The first gives picoseconds, and calendar_slot undoes it.
Term *calendar_measure(Terms *t, Term *slot);
Term *calendar_is_leap_second(Terms *t, Term *slot);
Term *calendar_part(Terms *t, IplTimeKind kind, Term *slot);
Term *calendar_slot(Terms *t, Term *picoseconds);

// Whether a timestamp or a duration of this many picoseconds can be held.
Term *calendar_can_hold(Terms *t, IplTimeKind kind, Term *picoseconds);

// What ipl_time_new is given.
typedef struct {
    Term *units[6]; // From the year to the second. Those that the kind lacks are not used.
    Term *has_extra;
    Term *extra;
} TimeParts;

// Gives the time, and sets the test of whether its parts are in range.
Term *calendar_make(Terms *t, IplTimeKind kind, TimeParts parts, Term **is_valid);

#endif
