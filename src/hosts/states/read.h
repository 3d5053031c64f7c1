// Reads states that are written as JSON.
#ifndef IPL_HOSTS_STATES_READ_H
#define IPL_HOSTS_STATES_READ_H

#include "hosts/lines.h"
#include "hosts/states/offers.h"

// A file with a whole state on each line. Only relations may be missing from one.
typedef struct {
    IplLines lines;
    uint64_t *mask;
} IplStateFile;

// These stop the program if the file is wrong.
IplStateFile ipl_open_states(const IplChecker *checker, const char *path);
bool ipl_next_state_line(IplStateFile *file);
void ipl_read_state_line(const IplChecker *checker, IplStateFile *file, uint64_t *state);

// Reads the one object in a file, or stops the program.
IplPartialState ipl_read_state_file(const IplChecker *checker, const char *path);

#endif
