// Tells the prover what ir/claims.h has it know. The code is the same as for any other job, but for
// a BRANCH at the start of each arm that the programmer wrote or left out.
#include "frontend/ipl/lower/lowerer.h"

void lower_open_claims(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    IrModule *module = lowerer->module;
    if (!program->job->wants_claims)
        return;
    module->claims = ARENA_NEW(module->arena, IrClaims);
    for (size_t i = 0; i < program->files.count; i++)
        if (program->files.items[i]->syntax.tokens)
            map_put(module->arena, &lowerer->files, program->files.items[i]->source,
                    program->files.items[i]);
}

// Branches.

// `choice` is NULL for one that the checker has made up.
static bool is_marked(const Lowerer *lowerer, const Syntax *choice) {
    return lowerer->module->claims && choice && !lowerer->frame.call &&
           !choice->span.source->is_bundled;
}

static const char *quote(const Lowerer *lowerer, Span span) {
    const File *file = map_get(&lowerer->files, span.source);
    return syntax_quote(lowerer->module->arena, &file->syntax, span);
}

static const char *negation(const Lowerer *lowerer, const Syntax *test) {
    return arena_format(lowerer->module->arena, "!(%s)",
                        quote(lowerer, syntax_unbracketed(test)->span));
}

// `key` is a part of the syntax tree that stands for this branch alone, in all its copies.
static IrNode *mark(Lowerer *lowerer, const void *key, IrBranch branch, IrNode *code) {
    IrBuilder b = {lowerer->module, branch.span};
    IrClaims *claims = b.module->claims;
    size_t *index = map_get(&lowerer->branches, key);
    if (!index) {
        index = ARENA_NEW(b.module->arena, size_t);
        *index = claims->branches.count;
        map_put(b.module->arena, &lowerer->branches, key, index);
        VEC_PUSH(b.module->arena, &claims->branches, branch);
    }
    IrNode *node = ir_node(b, IR_BRANCH, &ir_unit_type, IR_NO_OPERANDS);
    node->index = *index;
    return ir_node(b, IR_BLOCK, code->type, IR_OPERANDS(node, code));
}

IrNode *lower_mark_test(Lowerer *lowerer, const Typed *choice, size_t index, bool holds,
                        IrNode *code) {
    if (!is_marked(lowerer, choice->choice.syntax))
        return code;
    const BranchSyntax *written = &choice->choice.syntax->choice.branches.items[index];
    Span span = syntax_unbracketed(written->test)->span;
    const void *key = holds ? (const void *)written : written->test;
    const char *when = holds ? quote(lowerer, span) : negation(lowerer, written->test);
    return mark(lowerer, key, (IrBranch){span, when}, code);
}

// As in `msg.Price is Some x when x > 0.0`.
static const char *describe_arm(const Lowerer *lowerer, const char *subject, const ArmSyntax *arm) {
    Text text = {.arena = lowerer->module->arena};
    text_add(&text, subject);
    for (size_t i = 0; i < arm->patterns.count; i++) {
        const PatternSyntax *pattern = syntax_unbracketed_pattern(arm->patterns.items[i]);
        text_format(&text, " %s %s", i == 0 ? "is" : "or",
                    pattern->kind == PATTERN_SYNTAX_BLANK ? "anything else"
                                                          : quote(lowerer, pattern->span));
    }
    if (arm->guard)
        text_format(&text, " when %s", quote(lowerer, arm->guard->span));
    return text_string(&text);
}

// An arm that is not written is the `None` that a statement omits.
IrNode *lower_mark_arm(Lowerer *lowerer, const Match *match, const TypedArm *arm, IrNode *code) {
    if (!is_marked(lowerer, match->syntax))
        return code;
    Span place = syntax_unbracketed(match->syntax->match.subject)->span;
    const char *subject = quote(lowerer, place);
    const ArmSyntax *written = arm->syntax;
    if (!written)
        return mark(lowerer, match->syntax,
                    (IrBranch){place, arena_format(lowerer->module->arena, "%s is None", subject)},
                    code);
    Span span = span_join(written->patterns.items[0]->span, VEC_LAST(&written->patterns)->span);
    return mark(lowerer, written, (IrBranch){span, describe_arm(lowerer, subject, written)}, code);
}

// Events.

// Only a condition of the event as a whole needs no field to say which it is.
void lower_note_condition(Lowerer *lowerer, PlacedCondition placed, bool is_of_whole,
                          const IrNode *call) {
    if (!lowerer->module->claims)
        return;
    const Function *test = placed.source->test;
    IrCondition condition = {call, test->symbol.span,
                             is_of_whole && !placed.source->subject.name
                                 ? negation(lowerer, test->body)
                                 : placed.reason};
    VEC_PUSH(lowerer->module->arena, &lowerer->module->claims->conditions, condition);
}

static void add_event(Lowerer *lowerer, const Event *event) {
    Arena *arena = lowerer->module->arena;
    IrClaims *claims = lowerer->module->claims;
    for (IplVerdict verdict = 0; verdict < IPL_VERDICTS; verdict++) {
        const IrFunction *judge = map_get(&lowerer->venue.judges[verdict], event);
        if (judge)
            set_add(arena, &claims->formulas, judge);
    }
    if (event->record->is_outbound || lowerer->program->flows.count > 0)
        return;
    IrFlow flow = {event->name, .span = event->record->name.span};
    VEC_PUSH(arena, &flow.events, (int64_t)event->index);
    VEC_PUSH(arena, &claims->flows, flow);
}

// A hook that no event calls is not in the module.
static void add_hook(Lowerer *lowerer, const Function *hook) {
    IrClaims *claims = lowerer->module->claims;
    const IrFunction *lowered = map_get(&lowerer->lowered, &hook->symbol);
    bool is_reason = hook->condition && hook->condition->test != hook;
    if (lowered && !is_reason && !hook->is_invariant)
        set_add(lowerer->module->arena,
                hook->kind == FUNCTION_HANDLER ? &claims->handlers : &claims->formulas, lowered);
}

static void add_model(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    IrClaims *claims = lowerer->module->claims;

    for (size_t i = 0; i < program->flows.count; i++)
        VEC_PUSH(lowerer->module->arena, &claims->flows, program->flows.items[i]);
    for (size_t i = 0; i < program->events.count; i++)
        add_event(lowerer, program->events.items[i]);
    for (size_t i = 0; i < program->hooks.count; i++)
        add_hook(lowerer, program->hooks.items[i]);
    claims->check = lowerer->venue.check;
}

// A script may import a file that has invariants, but they are no claims of the script's.
static void add_claim(Lowerer *lowerer, const Claim *claim) {
    IrClaim lowered = {claim->kind, claim->name.name, .span = claim->span};
    if (claim->kind == IR_CLAIM_PROPERTY)
        lowered.function = lower_for_host(lowerer, claim->function);
    else if (claim->kind == IR_CLAIM_INVARIANT)
        lowered.function = map_get(&lowerer->invariants, claim->function);
    if (claim->kind == IR_CLAIM_PROPERTY || lowerer->program->is_model)
        VEC_PUSH(lowerer->module->arena, &lowerer->module->claims->claims, lowered);
}

void lower_finish_claims(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    if (!lowerer->module->claims)
        return;
    for (size_t i = 0; i < program->claims.count; i++)
        add_claim(lowerer, &program->claims.items[i]);
    if (program->is_model)
        add_model(lowerer);
}
