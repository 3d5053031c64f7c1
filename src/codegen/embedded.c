// Takes printers.py into the compiler, as an entry of the section from which gdb loads scripts. A
// program that is built with `-g` gets a copy. gdb reads no script from code that the JIT has made,
// so for `ipl run -g` it finds this one, in the compiler's own file. The section is a loaded one,
// so stripping leaves it.
#include "codegen/debug_values.h"
#include "ipl.h"

// An entry is the byte 4, for Python's text, then a name on a line, and then the text. The `exec`
// keeps the script's names apart from the user's, since gdb runs all scripts in one module.
__asm__(".pushsection .debug_gdb_scripts, \"a\"\n"
        "gdb_scripts_start:\n"
        ".byte 4\n"
        ".ascii \"ipl-" IPL_VERSION "-printers.py\\nexec(r'''\"\n"
        ".incbin \"" IPL_OWN_FOLDER "/printers.py\"\n"
        ".asciz \"''', {'__name__': 'ipl'})\\n\"\n"
        "gdb_scripts_end:\n"
        ".popsection\n");
extern const char gdb_scripts_start[] __attribute__((visibility("hidden")));
extern const char gdb_scripts_end[] __attribute__((visibility("hidden")));

Bytes debug_gdb_scripts(void) {
    return (Bytes){gdb_scripts_start, (uintptr_t)gdb_scripts_end - (uintptr_t)gdb_scripts_start};
}
