// Finds the IPL files among the paths on a command line.
#ifndef IPL_TOOLS_SEARCH_H
#define IPL_TOOLS_SEARCH_H

#include "driver/driver.h"

typedef struct {
    PathList files;
    size_t unreadable_count; // Of the paths that could not be looked into, which are reported.
} FoundFiles;

// What counts within a folder.
typedef struct {
    bool follows_links;
    bool takes_scripts; // Those with no extension.
} SearchRules;

// Whether the text starts with a `#!` line that names `ipl`.
bool search_is_script(const char *text);

// A path stands for itself, or if it is a folder for the .ipl files under it, in order of their
// names. Within a folder, a name that starts with a dot is passed over. Each file comes once,
// however many paths or links lead to it. With no paths, the current folder is searched.
FoundFiles search_ipl_files(Arena *arena, PathList paths, SearchRules rules);

#endif
