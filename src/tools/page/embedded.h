// The files that every page is made of, which the compiler carries.
#ifndef IPL_TOOLS_PAGE_EMBEDDED_H
#define IPL_TOOLS_PAGE_EMBEDDED_H

#include "base/text.h"

// `name` is that of a file in this folder, such as "page.css".
Bytes page_embedded_file(const char *name);

#endif
