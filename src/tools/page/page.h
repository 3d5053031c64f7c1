// The page that `--emit=html` writes, which shows a program beside what each stage made of it.
#ifndef IPL_TOOLS_PAGE_PAGE_H
#define IPL_TOOLS_PAGE_PAGE_H

#include "base/listing.h"

// `settings` are the options that shaped the code, such as "-O2 --only fib".
Bytes page_write(Arena *arena, const Source *source, const char *settings, const Dumps *dumps);

#endif
