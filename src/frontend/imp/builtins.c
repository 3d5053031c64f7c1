#include "frontend/imp/builtins.h"

#include <string.h>

const Builtin imp_builtins[] = {
    {"strlen", 1, BASIC_INT, BUILTIN_ON_STRINGS, RT_STRING_LENGTH},
    {"strcat", 2, BASIC_STRING, BUILTIN_ON_STRINGS, RT_STRING_CONCAT},
    {"strindex", 2, BASIC_INT, BUILTIN_ON_STRINGS, RT_STRING_INDEX},
    {"streq", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, RT_STRING_EQUAL},
    {"strcon", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, RT_STRING_CONTAINS},
    {"strstarts", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, RT_STRING_STARTS},
    {"strends", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, RT_STRING_ENDS},
    {"strrep", 3, BASIC_STRING, BUILTIN_ON_STRINGS, RT_STRING_REPLACE},
    {"strsub", 3, BASIC_STRING, BUILTIN_ON_STRINGS, RT_STRING_SLICE},
    {"arraylen", 1, BASIC_INT, .kind = BUILTIN_ARRAY_LENGTH},
    {"print", 1, BASIC_NULL, BUILTIN_PRINT, RT_PRINT},
};
const size_t imp_builtin_count = COUNT_OF(imp_builtins);

const Builtin *imp_find_builtin(const char *name) {
    for (size_t i = 0; i < imp_builtin_count; i++)
        if (strcmp(imp_builtins[i].name, name) == 0)
            return &imp_builtins[i];
    return NULL;
}
