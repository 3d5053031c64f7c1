#include "frontend/imp/builtins.h"

#include <string.h>

const Builtin imp_builtins[] = {
    {"strlen", 1, BASIC_INT, BUILTIN_ON_STRINGS, &rt_string_length},
    {"strcat", 2, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_concat},
    {"strindex", 2, BASIC_INT, BUILTIN_ON_STRINGS, &rt_string_index},
    {"streq", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_equal},
    {"strcon", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_contains},
    {"strstarts", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_starts},
    {"strends", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_ends},
    {"strrep", 3, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_replace},
    {"strsub", 3, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_slice},
    {"arraylen", 1, BASIC_INT, .kind = BUILTIN_ARRAY_LENGTH},
    {"print", 1, BASIC_NULL, BUILTIN_PRINT, &rt_print},
};
const size_t imp_builtin_count = COUNT_OF(imp_builtins);

const Builtin *imp_find_builtin(const char *name) {
    for (size_t i = 0; i < imp_builtin_count; i++)
        if (strcmp(imp_builtins[i].name, name) == 0)
            return &imp_builtins[i];
    return NULL;
}
