// Each file of lib/ is embedded by the assembler, and has a row in the table here.
#include "driver/bundled.h"

#include <string.h>

#include "base/embed.h"

// The build gives IPL_LIBRARY_FOLDER.
EMBED_FILE(graphs, IPL_LIBRARY_FOLDER "/graphs.tsl");
EMBED_FILE(fix_4_2, IPL_LIBRARY_FOLDER "/FIX_4_2.ipl");
EMBED_FILE(fix_4_4, IPL_LIBRARY_FOLDER "/FIX_4_4.ipl");

static const struct {
    const char *name;
    const char *start;
    const char *end;
} files[] = {
    {"graphs.tsl", graphs_start, graphs_end},
    {"FIX_4_4.ipl", fix_4_4_start, fix_4_4_end},
    {"FIX_4_2.ipl", fix_4_2_start, fix_4_2_end},
};

Bytes bundled_find(const char *file_name) {
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (strcmp(files[i].name, file_name) == 0)
            return (Bytes){files[i].start, (uintptr_t)files[i].end - (uintptr_t)files[i].start};
    return (Bytes){0};
}

const char *bundled_name(size_t index) {
    return index < COUNT_OF(files) ? files[index].name : NULL;
}

void bundled_suggest(IplSuggestion *suggestion) {
    for (size_t i = 0; i < COUNT_OF(files); i++)
        ipl_suggest_consider(suggestion, files[i].name);
}
