// A simulator's command line.
#ifndef IPL_HOSTS_VENUE_OPTIONS_H
#define IPL_HOSTS_VENUE_OPTIONS_H

#include "hosts/venue/catalogue.h"

enum {
    IPL_MAX_COMP_ID_SIZE = 64
};

typedef struct {
    bool help;
    bool shows_state;
    bool writes_fix;
    bool is_unchecked;
    bool resets_on_logon;
    // Each of these may be NULL.
    const char *address;
    const char *sender;
    const char *store;
    const char *log;
    const IplCell *targets; // IplString
} IplVenueOptions;

// Stops the program with a usage error at a word that it does not take.
IplVenueOptions ipl_read_venue_options(char **words);

// Whether this open file is a regular one, which `--log` names too.
bool ipl_is_the_log(const IplVenueOptions *options, int file);

// Whether the text may name a venue or a client: it is short, and printable ASCII.
bool ipl_is_comp_id(IplWord text);

void ipl_print_venue_help(const IplCatalogue *catalogue, const char *program_name);

#endif
