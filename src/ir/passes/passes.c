// The order of the passes, and the loop that runs the verifier after each.
#include "ir/passes/passes.h"

#include <string.h>

#include "ir/verify.h"

typedef enum {
    REQUIRED,
    AT_EVERY_LEVEL,
    WHEN_OPTIMISING,
} Need;

typedef struct {
    const char *name;
    void (*run)(IrModule *module);
    Need need;
} Pass;

// clang-format off
static const Pass passes[] = {
    {"pack",       pass_pack,       AT_EVERY_LEVEL},
    {"simplify",   pass_simplify,   AT_EVERY_LEVEL},
    {"total",      pass_total,      AT_EVERY_LEVEL},
    {"splice",     pass_splice,     AT_EVERY_LEVEL},
    {"lazy",       pass_lazy,       AT_EVERY_LEVEL},
    {"reroll",     pass_reroll,     WHEN_OPTIMISING},
    {"inline",     pass_inline,     WHEN_OPTIMISING},
    {"simplify",   pass_simplify,   WHEN_OPTIMISING},
    {"close",      pass_close,      REQUIRED},
    {"specialise", pass_specialise, WHEN_OPTIMISING},
    {"forward",    pass_forward,    AT_EVERY_LEVEL},
    {"view",       pass_view,       AT_EVERY_LEVEL},
    {"peek",       pass_peek,       AT_EVERY_LEVEL},
    {"reverse",    pass_reverse,    AT_EVERY_LEVEL},
    {"fuse",       pass_fuse,       AT_EVERY_LEVEL},
    {"defer",      pass_defer,      AT_EVERY_LEVEL},
    {"share",      pass_share,      WHEN_OPTIMISING},
    {"loop",       pass_loop,       REQUIRED},
    {"pack",       pass_pack,       AT_EVERY_LEVEL},
    {"rebuild",    pass_rebuild,    AT_EVERY_LEVEL},
    {"reuse",      pass_reuse,      WHEN_OPTIMISING},
    {"fill",       pass_fill,       AT_EVERY_LEVEL},
    {"prefetch",   pass_prefetch,   WHEN_OPTIMISING},
    {"tail",       pass_tail,       REQUIRED},
    {"unroll",     pass_unroll,     WHEN_OPTIMISING},
    {"peel",       pass_peel,       WHEN_OPTIMISING},
    {"claim",      pass_ownership,  AT_EVERY_LEVEL}, // IPL_SKIP_PASSES documents this name.
    {"unbox",      pass_unbox,      WHEN_OPTIMISING},
    {"range",      pass_range,      WHEN_OPTIMISING},
    {"select",     pass_select,     WHEN_OPTIMISING},
    {"stow",       pass_stow,       WHEN_OPTIMISING},
    {"chain",      pass_chain,      REQUIRED},
    {"meter",      pass_meter,      REQUIRED},
};
// clang-format on

static bool is_wanted(const Pass *pass, PassOptions options) {
    if (pass->need == REQUIRED)
        return true;
    if (options.skipped && (strstr(options.skipped, pass->name) || strstr(options.skipped, "all")))
        return false;
    return pass->need == AT_EVERY_LEVEL || options.optimises;
}

static void dump(const IrModule *module, PassOptions options, const char *name) {
    if (options.dumps)
        VEC_PUSH(module->arena, options.dumps,
                 ((Dump){DUMP_IR, name, ir_listing(module, options.dumped)}));
}

const char *passes_run(IrModule *module, PassOptions options) {
    const char *culprit = "the front end";
    const char *problem = options.verifies_each ? ir_verify(module) : NULL;
    dump(module, options, "lowered");
    for (size_t i = 0; i < COUNT_OF(passes) && !problem; i++) {
        if (options.stops_before && strcmp(options.stops_before, passes[i].name) == 0)
            break;
        if (!is_wanted(&passes[i], options))
            continue;
        passes[i].run(module);
        culprit = passes[i].name;
        dump(module, options, culprit);
        problem = options.verifies_each ? ir_verify(module) : NULL;
    }
    if (!options.verifies_each) {
        culprit = "the passes";
        problem = ir_verify(module);
    }
    return problem ? arena_format(module->arena, "bad IR after %s: %s", culprit, problem) : NULL;
}

void passes_run_hastily(IrModule *module) {
    pass_simplify(module);
    for (size_t i = 0; i < COUNT_OF(passes); i++)
        if (passes[i].need == REQUIRED)
            passes[i].run(module);
}
