// Takes a file into the program as it is built, between the arrays NAME_start and NAME_end.
#ifndef IPL_BASE_EMBED_H
#define IPL_BASE_EMBED_H

#define EMBED_FILE(name, path)                                                                     \
    __asm__(".section .rodata\n" #name "_start:\n.incbin \"" path "\"\n" #name                     \
            "_end:\n.previous\n");                                                                 \
    extern const char name##_start[] __attribute__((visibility("hidden")));                        \
    extern const char name##_end[] __attribute__((visibility("hidden")))

#endif
