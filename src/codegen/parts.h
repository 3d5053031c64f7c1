// Divides a module into parts, each of which LLVM can compile by itself to an object file. The
// division depends only on the module and the options, and never on the machine.
#ifndef IPL_CODEGEN_PARTS_H
#define IPL_CODEGEN_PARTS_H

#include "codegen/codegen.h"
#include "codegen/effort.h"

typedef VEC(const IrFunction *) Functions;

// The first part also has the program's description, its entries and its globals.
typedef struct {
    bool is_first;
    bool is_alone;
    bool is_one_of_many; // The program is large enough for the time of its build to matter.
    bool is_quick;       // It is compiled as at -O0, whatever the level.
    bool has_huge_glue; // It is optimised, but only the back end of -O0 can take it in linear time.
    Functions offered;  // Its own functions that another part uses.
    Map shared; // From those, and from each function of another's that it uses, to its Part.
    Map copied; // The set of other parts' functions that it may inline.
    VEC(IrVar *) globals; // Those that it uses.
    Map has_global;       // The same, as a set.
} Part;

typedef struct {
    Part *items;
    size_t count;
} Parts;

// A small module has one part, and so has any whose output is text.
Parts parts_plan(const IrModule *module, const Effort *effort, const CodegenOptions *options);

#endif
