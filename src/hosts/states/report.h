// Tells the user what a search has found, and how much it has covered.
#ifndef IPL_HOSTS_STATES_REPORT_H
#define IPL_HOSTS_STATES_REPORT_H

#include "hosts/states/search.h"

// If a run-time error has ended the search, this goes on to stop with it.
IplStatus ipl_report_search(const IplStateSearch *search, bool json);

#endif
