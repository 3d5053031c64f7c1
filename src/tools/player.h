// Runs a source's compiled program for a tool that wants the answers as values: the prover, and
// `ipl test --cases`. Each run has a process of its own, which cannot write to any file.
#ifndef IPL_TOOLS_PLAYER_H
#define IPL_TOOLS_PLAYER_H

#include "prover/runner.h"
#include "tools/options.h"

typedef struct Player Player;

// Compiles nothing yet. `keep_waiting` is called about ten times a second during a run, and returns
// false to end it. It may be NULL. The player is in the options' arena.
Player *player_new(const Options *options, const Source *source, bool (*keep_waiting)(void *),
                   void *context);

// Leaves each state and `sent` empty, for a tool that needs only the answers. Call it before a run.
void player_omit_details(Player *player);

// The runner compiles what it needs, and prints nothing. This is for a source that has not been
// checked: it compiles the model now, reports any problems, and returns the status.
IplStatus player_load_model(Player *player);

Runner player_runner(Player *player);

// Ends its processes.
void player_free(Player *player);

#endif
