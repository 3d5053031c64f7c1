// A copy still takes the closure, for the values that it has captured. It just knows the code.
#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

// In nodes. The copies together may be as large as the module, and this much larger.
enum {
    MAX_COPIED_SIZE = 500,
    SPARE_SIZE = 5000,
};

typedef struct {
    IrModule *module;
    Map codes; // From an immutable variable to the code of the closure that it is sure to hold.
    Names keys;
    Map copies;        // By a key that names the original and the code for each parameter.
    IrCode *originals; // By id, as they were before this pass. Set only for those it may copy.
    size_t room;
} Specialiser;

static IrFunction *known_code(const Specialiser *specialiser, IrNode *node) {
    node = *ir_value_place(&node);
    if (node->op == IR_GET)
        return map_get(&specialiser->codes, node->var);
    return node->op == IR_CLOSURE ? node->function : NULL;
}

static void note_code(Specialiser *specialiser, const IrVar *var, IrFunction *code) {
    if (code && !var->is_mutable)
        map_put(specialiser->module->arena, &specialiser->codes, var, code);
}

// `codes` has one for each parameter, or NULL where none is known.
static IrFunction *make_copy(Specialiser *specialiser, const IrFunction *original,
                             IrFunction *const *codes) {
    IrModule *module = specialiser->module;
    IrCode code = ir_copy(module, specialiser->originals[original->id]);
    const char *name =
        arena_format(module->arena, "%s.copy%zu", original->name, specialiser->copies.count + 1);
    IrFunction *copy = ir_function_new(module, name, original->span, code.params, original->result);
    copy->body = code.body;
    for (size_t i = 0; i < code.params.count; i++)
        note_code(specialiser, code.params.items[i], codes[i]);
    return copy;
}

static void redirect(Specialiser *specialiser, IrNode *call) {
    Arena *arena = specialiser->module->arena;
    const IrNode *body = specialiser->originals[call->function->id].body;
    IrFunction **codes = ARENA_ARRAY(arena, IrFunction *, call->count + 1);
    bool knows_any = false;
    for (size_t i = 0; i < call->count; i++)
        knows_any |= (codes[i] = known_code(specialiser, call->operands[i])) != NULL;
    if (!knows_any)
        return;
    codes[call->count] = call->function;
    Name key = names_intern_bytes(&specialiser->keys, (const char *)codes,
                                  (call->count + 1) * sizeof(IrFunction *));
    IrFunction *copy = map_get(&specialiser->copies, key);
    size_t size = ir_size(body, MAX_COPIED_SIZE);
    if (!copy && size <= specialiser->room) {
        specialiser->room -= size;
        copy = make_copy(specialiser, call->function, codes);
        map_put(arena, &specialiser->copies, key, copy);
    }
    call->function = copy ? copy : call->function;
}

static IrNode *specialise(void *context, IrNode *node) {
    Specialiser *specialiser = context;
    if (node->op == IR_LET) {
        note_code(specialiser, node->var, known_code(specialiser, ir_last(node)));
    } else if (node->op == IR_CALL && specialiser->originals[node->function->id].body) {
        redirect(specialiser, node);
    } else if (node->op == IR_CALL_CLOSURE && known_code(specialiser, node->operands[0])) {
        node->op = IR_CALL;
        node->function = known_code(specialiser, node->operands[0]);
    }
    return node;
}

static bool takes_closures(const IrFunction *function) {
    for (size_t i = 0; i < function->params.count; i++)
        if (function->params.items[i]->type->kind == TYPE_FUNCTION)
            return !function->closure_type;
    return false;
}

// The walk reaches the copies too, since they join the end of the module.
void pass_specialise(IrModule *module) {
    Specialiser specialiser = {
        .module = module,
        .keys.arena = module->arena,
        .originals = ARENA_ARRAY(module->arena, IrCode, module->functions.count),
        .room = SPARE_SIZE,
    };
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        size_t size = ir_size(function->body, MAX_COPIED_SIZE);
        specialiser.room += size;
        if (takes_closures(function) && size <= MAX_COPIED_SIZE)
            specialiser.originals[i] = ir_copy(module, (IrCode){function->params, function->body});
    }
    ir_rewrite(module, specialise, &specialiser);
}
