#include "frontend/frontend.h"

#include <strings.h>

#include "frontend/imp/imp.h"
#include "frontend/ipl/ipl.h"
#include "frontend/ivy/ivy.h"
#include "frontend/lr/lr.h"
#include "frontend/tsl/tsl.h"

const Language frontend_languages[] = {
    {"ipl", ipl_compile, .has_entries = true},  {"lr", lr_compile, .has_entries = false},
    {"imp", imp_compile, .has_entries = true},  {"tsl", tsl_compile, .has_entries = false},
    {"ivy", ivy_compile, .has_entries = false},
};
const size_t frontend_language_count = COUNT_OF(frontend_languages);

const Language *frontend_find_language(const char *name) {
    for (size_t i = 0; i < frontend_language_count; i++)
        if (strcasecmp(frontend_languages[i].name, name) == 0)
            return &frontend_languages[i];
    return NULL;
}

const Source *frontend_import(const FrontendJob *job, Import import) {
    if (import.depth < FRONTEND_MAX_NESTING)
        return job->import(job, import);
    diagnostics_error(job->diagnostics, import.cite, "imports are nested more than %d levels deep",
                      FRONTEND_MAX_NESTING);
    return NULL;
}
