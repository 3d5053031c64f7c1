// Lists the names that fit a site.
#ifndef IPL_FRONTEND_IPL_QUERY_COMPLETE_H
#define IPL_FRONTEND_IPL_QUERY_COMPLETE_H

#include "frontend/ipl/query/index.h"

// As query_complete, for the index's site in this file, which may be NULL.
Candidates complete_site(Index *index, File *file);

#endif
