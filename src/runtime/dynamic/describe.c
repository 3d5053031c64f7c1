// Describes a dynamic value by its kind and the start of its literal, which is cut short if it is
// long.
#include "runtime/dynamic/describe.h"

#include <string.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/io/print.h"
#include "runtime/values/strings.h"

enum {
    MAX_WRITTEN_SIZE = 300 // More than an excerpt can take.
};

static const char *introduction(IplValue value) {
    static const char *const words[] = {
        [IPL_KIND_INT32] = "the int ",    [IPL_KIND_FLOAT32] = "the float ",
        [IPL_KIND_BOOL] = "the boolean ", [IPL_KIND_STRING] = "the string ",
        [IPL_KIND_ARRAY] = "the array ",  [IPL_KIND_OBJECT] = "the object ",
    };
    const IplType *type = ipl_resolve(&value);
    return type ? words[type->kind] : "";
}

const char *ipl_describe(IplValue value) {
    IplWriter written = {0};
    ipl_write_limited(&written, IPL_NOTATION_LITERAL, value, MAX_WRITTEN_SIZE);
    size_t shown = (size_t)ipl_excerpt_size(written.bytes, written.size);
    IplWriter text = {0};
    ipl_write_text(&text, introduction(value));
    ipl_write(&text, written.bytes, shown);
    ipl_write_text(&text, shown < written.size ? "..." : "");
    return ipl_writer_text(&text);
}

void ipl_fail_about(const IplString *message, IplValue first, IplValue second) {
    IplWriter text = {0};
    const char *rest = message->bytes;
    for (const char *gap = strstr(rest, "{}"); gap; gap = strstr(rest, "{}")) {
        ipl_write(&text, rest, (size_t)(gap - rest));
        ipl_write_text(&text, ipl_describe(rest == message->bytes ? first : second));
        rest = gap + strlen("{}");
    }
    ipl_write_text(&text, rest);
    ipl_fail(ipl_writer_string(&text));
}
