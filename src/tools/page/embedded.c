// Takes the page's skeleton, style and scripts into the compiler.
#include "tools/page/embedded.h"

#include <assert.h>

#include "base/embed.h"

EMBED_FILE(page_html, IPL_OWN_FOLDER "/page.html");
EMBED_FILE(page_css, IPL_OWN_FOLDER "/page.css");
EMBED_FILE(page_js, IPL_OWN_FOLDER "/page.js");
EMBED_FILE(pane_js, IPL_OWN_FOLDER "/pane.js");
EMBED_FILE(program_js, IPL_OWN_FOLDER "/program.js");
EMBED_FILE(syntax_js, IPL_OWN_FOLDER "/syntax.js");

static const struct {
    const char *name;
    const char *start;
    const char *end;
} files[] = {
    {"page.html", page_html_start, page_html_end},    {"page.css", page_css_start, page_css_end},
    {"page.js", page_js_start, page_js_end},          {"pane.js", pane_js_start, pane_js_end},
    {"program.js", program_js_start, program_js_end}, {"syntax.js", syntax_js_start, syntax_js_end},
};

Bytes page_embedded_file(const char *name) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(files) && strcmp(files[i].name, name) != 0)
        i++;
    assert(strcmp(files[i].name, name) == 0);
    return (Bytes){files[i].start, (size_t)(files[i].end - files[i].start)};
}
