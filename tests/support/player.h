// The state of a dialogue that is being played (dialogue.h), and the venue's surroundings in it.
#ifndef IPL_TESTS_SUPPORT_PLAYER_H
#define IPL_TESTS_SUPPORT_PLAYER_H

#include "base/vec.h"
#include "hosts/venue/live/acceptor.h"
#include "support/dialogue.h"
#include "support/wire.h"

enum {
    LETTER_COUNT = 26
};

typedef struct {
    const char *name;
    WireClient *client;
    IplLink link;
    bool is_open;
    bool is_held;
    Text unsent; // What the venue has not read, from `read_size` on.
    size_t read_size;
    Text unread;       // What is not yet a whole reply.
    int64_t last_seen; // The MsgSeqNum of the last reply that was no duplicate, or 0.
} Connection;

// Lines that are alike are written as one, so the last waits here.
typedef struct {
    const char *start, *end;
    int64_t first; // The number that goes between those, or 0.
    int64_t count;
} Remark;

typedef struct {
    const DialogueRules *rules;
    Arena *arena;
    const char *rest; // Of the dialogue.
    Text transcript;
    Remark remark;
    const char *problem;
    IplMoment now;
    int64_t waited; // What the next remark must say of a wait, or 0.
    WireClient clients[LETTER_COUNT];
    int64_t last_taken[IPL_MAX_CLIENTS]; // By a session's index.
    Text output;                         // Of all the runs.
    size_t output_shown;
    const char *model;
    bool has_logged;

    // Of the run in hand.
    IplAcceptor *acceptor;
    IplApplication application; // The acceptor's own.
    VEC(Connection *) connections;
    size_t action_count;
    int64_t deadline;
    bool is_stopping;
    const char *next_start; // The command that has ended it, or NULL.
} Player;

// Neither a host's work nor a writer's backing has a context.
extern Player *player;

// Notes the first rule that does not hold.
void player_require(bool holds, const char *rule);

// Adds an indented line to the transcript.
void player_remark(const char *start, const char *end);
void player_end_remark(void);

// It stands for standard output.
void player_capture_output(const char *bytes, size_t size);

// Moves past a connection's name, which is a capital and perhaps a digit, and opens it if need be.
// Returns NULL if there is no name.
Connection *player_read_connection(const char **text);

void player_take_output(Connection *connection, size_t wanted);
void player_begin_to_stop(void);

// Goes round until the venue has nothing more to do at this moment.
void player_come_to_rest(void);

// Puts the player between the sessions and their application.
void player_watch(IplApplication *application);

#endif
