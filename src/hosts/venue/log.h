// The log of a live venue. It has a line for each message and each action, and *clock lines*: JSON
// objects whose first member is "clock", with a time. Their other members give a replay what it
// could not otherwise know.
#ifndef IPL_HOSTS_VENUE_LOG_H
#define IPL_HOSTS_VENUE_LOG_H

#include "hosts/venue/engine.h"

// All zeros is a log that keeps nothing.
typedef struct {
    const char *path;
    int file;
    IplWriter pending;
    const IplString *time; // That of the last clock line.
    size_t client_count;   // How many of the engine's have been named.
} IplLog;

// These two stop the program if the file cannot be written.
void ipl_log_open(IplLog *log, const char *path);
void ipl_log_flush(IplLog *log);
void ipl_log_close(IplLog *log);

// Marks the start of a run, whose top level saw `time`. One that has resumed adds its snapshot.
void ipl_log_start(IplLog *log, const IplEngine *engine, const IplString *time, bool has_resumed);

// Adds a clock line, if the time or the clients have changed.
void ipl_log_clock(IplLog *log, const IplEngine *engine);

void ipl_log_message(IplLog *log, IplWord message);
void ipl_log_action(IplLog *log, const IplEngine *engine, const IplString *line);

// Keeps input that was no event, with the reason. If it had an answer, `event` is the name in that.
void ipl_log_ignored(IplLog *log, const IplEngine *engine, IplWord bytes, const char *reason);
void ipl_log_refused(IplLog *log, const IplEngine *engine, IplWord bytes, IplWord reason);

// A member that is absent is zero.
typedef struct {
    const IplString *time;
    const IplString *sender; // A run starts here.
    bool takes_any_client;
    const IplCell *clients;
    const char *snapshot; // Where it is in the line.
    size_t line_number;   // That of the action that follows, on the venue's standard input.
    const IplString *refused;
    const IplString *event;
    const IplString *reason;
} IplClockLine;

bool ipl_is_clock_line(IplReader *line);
bool ipl_read_clock_line(IplReader *line, IplClockLine *clock);

// A line may give an event after its time. If this clock line does, the time becomes a line of its
// own in `time`, and `line` is left with the event's. Otherwise it returns false.
bool ipl_split_timed_event(IplReader *line, IplReader *time);

#endif
