#include "tools/lsp/params.h"

#include <assert.h>
#include <stdio.h>

enum {
    MAX_KEY_SIZE = 64
};

json_object *params_find(json_object *owner, const char *path) {
    while (*path && owner) {
        char key[MAX_KEY_SIZE];
        size_t size = strcspn(path, ".");
        assert(size < sizeof key);
        snprintf(key, sizeof key, "%.*s", (int)size, path);
        owner = json_object_is_type(owner, json_type_object) ? json_object_object_get(owner, key)
                                                             : NULL;
        path += size + (path[size] == '.');
    }
    return owner;
}

Bytes params_text(json_object *owner, const char *path) {
    json_object *value = params_find(owner, path);
    return json_object_is_type(value, json_type_string)
               ? (Bytes){json_object_get_string(value), (size_t)json_object_get_string_len(value)}
               : (Bytes){0};
}

int64_t params_integer(json_object *owner, const char *path) {
    json_object *value = params_find(owner, path);
    return json_object_is_type(value, json_type_int) ? json_object_get_int64(value) : -1;
}

bool params_is_true(json_object *owner, const char *path) {
    json_object *value = params_find(owner, path);
    return json_object_is_type(value, json_type_boolean) && json_object_get_boolean(value);
}

size_t params_count(json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}
