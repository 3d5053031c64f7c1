#include "ir/passes/passes.h"

#include "ir/verify.h"

static const struct {
    const char *name;
    void (*run)(IrModule *module);
} passes[] = {
    {"simplify", pass_simplify}, {"close", pass_close}, {"fuse", pass_fuse},
    {"loop", pass_loop},         {"tail", pass_tail},
};

const char *passes_run(IrModule *module) {
    const char *culprit = "the front end";
    const char *problem = ir_verify(module);
    for (size_t i = 0; i < COUNT_OF(passes) && !problem; i++) {
        passes[i].run(module);
        culprit = passes[i].name;
        problem = ir_verify(module);
    }
    return problem ? arena_format(module->arena, "bad IR after %s: %s", culprit, problem) : NULL;
}
