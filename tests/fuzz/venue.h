// The targets for a live venue. Each aborts if the venue breaks a rule.
#ifndef IPL_TESTS_FUZZ_VENUE_H
#define IPL_TESTS_FUZZ_VENUE_H

#include "base/text.h"
#include "support/dialogue.h"

// The input is the bytes of a connection, with `|` for SOH.
void fuzz_frames(const DialogueRules *rules, Bytes input);

// The input is a dialogue.
void fuzz_session(const DialogueRules *rules, Bytes input);

// The input is a store's journal. Unless its size is a multiple of 3, its CRCs are made right.
void fuzz_store(const DialogueRules *rules, Bytes input);

#endif
