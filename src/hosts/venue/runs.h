// Takes many ordinary fields of a message at once, for the scanner.
#ifndef IPL_HOSTS_VENUE_RUNS_H
#define IPL_HOSTS_VENUE_RUNS_H

#include "hosts/venue/scanner.h"

// Takes the ordinary fields that come next, if there are any, just as the scanner would one by one.
// Returns whether it has taken the CheckSum.
bool ipl_scan_run(IplScanner *scanner);

#endif
