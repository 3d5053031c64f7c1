#include "frontend/frontend.h"

#include <strings.h>

#include "frontend/imp/imp.h"
#include "frontend/ipl/ipl.h"
#include "frontend/ivy/ivy.h"
#include "frontend/lr/lr.h"
#include "frontend/tsl/tsl.h"

const Language frontend_languages[] = {
    {"ipl", compile_ipl}, {"lr", compile_lr},   {"imp", compile_imp},
    {"tsl", compile_tsl}, {"ivy", compile_ivy},
};
const size_t frontend_language_count = COUNT_OF(frontend_languages);

const Language *frontend_find_language(const char *name) {
    for (size_t i = 0; i < frontend_language_count; i++)
        if (strcasecmp(frontend_languages[i].name, name) == 0)
            return &frontend_languages[i];
    return NULL;
}
