// A simulator's command line.
#ifndef IPL_HOSTS_VENUE_OPTIONS_H
#define IPL_HOSTS_VENUE_OPTIONS_H

#include "hosts/venue/catalogue.h"

typedef struct {
    bool help;
    bool shows_state;
    bool writes_fix;
    bool is_unchecked;
} IplVenueOptions;

// Stops the program with a usage error at a word that it does not take.
IplVenueOptions ipl_read_venue_options(char **words);

void ipl_print_venue_help(const IplCatalogue *catalogue, const char *program_name);

#endif
