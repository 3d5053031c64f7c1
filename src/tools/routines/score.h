// `ipl score`, which tests many List Routines programs against one set of examples.
#ifndef IPL_TOOLS_ROUTINES_SCORE_H
#define IPL_TOOLS_ROUTINES_SCORE_H

#include "tools/options.h"

extern const Command score_command;

#endif
