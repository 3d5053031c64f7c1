// Reads a state that is written as JSON.
#ifndef IPL_RUNTIME_HOSTS_STATES_READ_H
#define IPL_RUNTIME_HOSTS_STATES_READ_H

#include "runtime/hosts/states/offers.h"
#include "runtime/reader.h"

// The object must be all that the reader has left. If the state is to be whole, only relations may
// be missing from it.
bool ipl_read_state(const IplChecker *checker, IplReader *reader, IplPartialState into,
                    bool is_whole);

// Reads the one object in a file, or stops the program.
IplPartialState ipl_read_state_file(const IplChecker *checker, const char *path);

#endif
