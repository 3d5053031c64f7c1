// Plays a dialogue between FIX clients and a live venue, with no socket and no waiting. The clock
// starts at 20260105-09:30:00. A line at the margin is a command, or with `#` a comment:
//
//     start MODEL [OPTION...]  Starts the venue V. One that is running is killed, unless it has
//                              been told to stop.
//     A> 35=D|11=a             Sends a message (wire.h) as the client A, who connects if need be.
//                              ` & ` joins messages in one write. A2 is a second connection of A's.
//     A>> 8=FIX|9=             Sends just these bytes.
//     300 A> 35=D|11=a         Sends it 300 times in one write.
//     hold A, read A           The client stops reading, and goes on.
//     sip A 100                While it is held, it takes this many bytes.
//     shut A, cut A            It shuts its sending side; its connection breaks.
//     act {"tick": {}}         A line of standard input.
//     wait 100                 Milliseconds pass, and the venue wakes whenever it has asked to.
//     freeze 100               They pass, and it wakes only afterwards.
//     jump -100                The clock is set, and no time passes.
//     stop                     As for SIGTERM.
//
// What follows from a command is indented below it:
//
//     A< 35=8|34=2|11=a   A message to A. `34=2..9` stands for several that are alike.
//     A is closed         The venue has closed the connection.
//     = Order accepted    An answer on standard output, or a line that the model has printed.
//     ! A: logged on      A note on standard error.
//     at 30000            During a wait: how many of its milliseconds have passed.
#ifndef IPL_TESTS_SUPPORT_DIALOGUE_H
#define IPL_TESTS_SUPPORT_DIALOGUE_H

#include "base/arena.h"
#include "runtime/program.h"

#define DIALOGUE_FOLDER PROJECT_FOLDER "/tests/sessions/"

typedef struct {
    Arena *arena;
    // Makes a model in DIALOGUE_FOLDER ready to run, or returns NULL if there is none of that name.
    const IplProgram *(*load)(Arena *arena, const char *name);
    size_t chunk_size; // The most that the venue gets in one read.
    bool is_brief;     // Long runs, repeats and waits are cut short, as a fuzzer needs.
    bool keeps_store;  // The first run finds the store as it is, and not empty.
} DialogueRules;

typedef struct {
    const char *transcript; // The commands and comments, each with what has followed from it.
    const char *problem;    // A rule that the venue has broken, or NULL.
} DialogueResult;

// The indented lines of `text` are not read. This takes over standard input, and replaces
// `venue.log` and `store` in the current folder. In any dialogue:
//
// - The venue's messages are well formed, and their numbers have no hole on any connection.
// - A client that reads is sent all that has been numbered for it.
// - Each application message reaches the model at most once, and in order.
// - The log replays to the same standard output.
DialogueResult dialogue_play(const DialogueRules *rules, const char *text);

#endif
