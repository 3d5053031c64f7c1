// Lists what the prover is to try: the properties, the invariants, the claims that a model has or
// names, and the flows. A slip in `messageFlows` or `VerificationPacks` is only a warning, unless
// it is in a template, since a model runs just the same without them.
#include "base/suggest.h"
#include "frontend/ipl/protocol/protocol.h"

// Flows.

// Returns the event's place in the program's list. After an error it is IR_ANY_EVENT.
static int64_t find_flow_event(const Program *program, File *file, Identifier name) {
    const Declaration *named = scope_search(program, file, SPACE_TYPES, name.name).target;
    index_type(program, file, name, NULL, named);
    Site *site = index_site(program, name.span);
    if (site)
        site->wants_event = true;
    if (named && named->event && !named->is_outbound)
        return (int64_t)named->event->index;
    if (scope_may_lack(program, file, name.name))
        return IR_ANY_EVENT;
    IplSuggestion suggestion = {.typed = name.name};
    for (size_t i = 0; i < program->events.count; i++)
        if (!program->events.items[i]->record->is_outbound)
            ipl_suggest_consider(&suggestion, program->events.items[i]->name);
    Diagnostic *error = diagnostics_error(program->diagnostics, name.span,
                                          "the model has no event `%s`", name.name);
    diagnostic_advise(error, suggest_advice(program->arena, &suggestion, name.span));
    if (!error->help)
        error->help = "a template lists its actions and inbound messages, or `_` for any";
    return IR_ANY_EVENT;
}

// The flows that have one ID.
typedef struct {
    Span first;
    size_t count;
} Namesakes;

// `ids` leads from each ID so far to its Namesakes.
static const char *distinct_name(const Program *program, Map *ids, Identifier id) {
    Namesakes *namesakes = map_get(ids, id.name);
    if (!namesakes) {
        namesakes = ARENA_NEW(program->arena, Namesakes);
        *namesakes = (Namesakes){id.span, 1};
        map_put(program->arena, ids, id.name, namesakes);
        return id.name;
    }
    const char *name = arena_format(program->arena, "%s#%zu", id.name, ++namesakes->count);
    Diagnostic *warning = diagnostics_warning(program->diagnostics, id.span,
                                              "the flow `%s` has a template already", id.name);
    if (namesakes->first.source != id.span.source || namesakes->first.start != id.span.start)
        diagnostic_note(warning, namesakes->first, "the first is here");
    warning->help = arena_format(program->arena, "the cases of this one go by `%s`", name);
    return name;
}

static void add_flow(Program *program, File *file, Map *ids, const FlowSyntax *syntax) {
    static const char help[] = "a flow is written `Name { template [event, event] }`";
    Identifier id = syntax->id;
    IrFlow flow = {.span = id.span};
    for (size_t i = 0; i < syntax->events.count; i++) {
        Identifier event = syntax->events.items[i];
        VEC_PUSH(program->arena, &flow.events,
                 event.name ? find_flow_event(program, file, event) : IR_ANY_EVENT);
    }
    if (!id.name) {
        diagnostics_warning(program->diagnostics, id.span,
                            "this template is in no flow, so it is skipped")
            ->help = help;
    } else if (flow.events.count == 0) {
        diagnostics_warning(program->diagnostics, id.span,
                            "the flow `%s` has no template of events, so it is skipped", id.name)
            ->help = help;
    } else {
        flow.name = distinct_name(program, ids, id);
        VEC_PUSH(program->arena, &program->flows, flow);
    }
}

void protocol_list_flows(Program *program) {
    Map ids = {0};
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        if (item->syntax->kind != SYNTAX_FLOWS || item->syntax->is_broken)
            continue;
        for (size_t j = 0; j < item->syntax->flows.count; j++)
            add_flow(program, item->file, &ids, &item->syntax->flows.items[j]);
    }
}

// The claims that are built in.

static const struct {
    const char *name;
    IrClaimKind kind;
    bool is_pack; // A model has it only if `VerificationPacks` names it.
} built_in[] = {
    {"errors", IR_CLAIM_NO_ERRORS, false},
    {"EmptyString", IR_CLAIM_NO_EMPTY_STRINGS, true},
    {"Venue", IR_CLAIM_ORDER_STATES, true},
};

// `places` has a span for each of those above, which is where it is first named.
static void note_pack(const Program *program, Identifier pack, Span *places) {
    IplSuggestion suggestion = {.typed = pack.name};
    for (size_t i = 0; i < COUNT_OF(built_in); i++) {
        if (!built_in[i].is_pack)
            continue;
        if (name_is(pack.name, built_in[i].name)) {
            places[i] = places[i].source ? places[i] : pack.span;
            return;
        }
        ipl_suggest_consider(&suggestion, built_in[i].name);
    }
    Diagnostic *warning = diagnostics_warning(program->diagnostics, pack.span,
                                              "there is no pack `%s`, so it is skipped", pack.name);
    diagnostic_advise(warning, suggest_advice(program->arena, &suggestion, pack.span));
    if (!warning->help)
        warning->help = "the packs are `EmptyString` and `Venue`";
}

static void add_built_in_claims(Program *program) {
    Span places[COUNT_OF(built_in)] = {0};
    for (size_t i = 0; i < program->items.count; i++) {
        const Syntax *syntax = program->items.items[i].syntax;
        if (syntax->kind != SYNTAX_PACKS || syntax->is_broken)
            continue;
        for (size_t j = 0; j < syntax->packs.count; j++)
            note_pack(program, syntax->packs.items[j], places);
    }
    for (size_t i = 0; i < COUNT_OF(built_in) && program->is_model; i++) {
        Identifier name = {names_intern(program->names, built_in[i].name), places[i]};
        if (!built_in[i].is_pack || places[i].source)
            VEC_PUSH(program->arena, &program->claims,
                     ((Claim){built_in[i].kind, name, .span = places[i]}));
    }
}

// Properties and invariants.

static bool is_built_in(Name name) {
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        if (name_is(name, built_in[i].name))
            return true;
    return false;
}

// Results go by name, so no two claims may share one. `taken` leads from each so far to its
// Function. Two functions of one name have been reported already.
static void add_claim(Program *program, Map *taken, const Item *item, Function *function) {
    Identifier name = item->syntax->function.name;
    const Function *earlier = map_get(taken, name.name);
    if (earlier && (earlier->is_invariant || function->is_invariant))
        resolve_report_duplicate(program, name, earlier->symbol.span);
    else if (is_built_in(name.name) && (function->is_invariant || program->describes_model))
        diagnostics_error(program->diagnostics, name.span,
                          "`%s` is the name of a claim that is built in", name.name)
            ->help = "choose another name";
    if (!earlier)
        map_put(program->arena, taken, name.name, function);
    Claim claim = {function->is_invariant ? IR_CLAIM_INVARIANT : IR_CLAIM_PROPERTY, name,
                   syntax_whole_span(&item->file->syntax, item->syntax), function};
    VEC_PUSH(program->arena, &program->claims, claim);
}

// A model may keep its state and its invariants in a file that it imports. Such a file can be
// checked and tested by itself, but it cannot be run.
static bool may_have_invariant(const Program *program, const File *file) {
    const FrontendJob *job = program->job;
    bool could_be_part = program->blocks.count > 0 && !program->is_script;
    return program->describes_model || file_is_imported(file) || job->session ||
           (could_be_part && (job->only_checks || job->wants_tests));
}

static Function *new_invariant(Program *program, const Item *item) {
    Identifier name = item->syntax->function.name;
    // A statement with a syntax error may be all that makes the file seem a script.
    if (program->diagnostics->error_count == 0 && !may_have_invariant(program, item->file))
        diagnostics_error(program->diagnostics, name.span,
                          "`%s` is an invariant, but this file is no model", name.name)
            ->help =
            "a model has a `receive`, or has events and no `main` and no statement but `let`; "
            "a claim about functions is a `@property`";
    Function *invariant = resolve_new_function(program, FUNCTION_FORMULA, item->file, name,
                                               item->syntax->function.body);
    invariant->is_invariant = true;
    invariant->shown_name = names_format(program->names, "%s.invariant", name.name);
    invariant->result = ref_named(program->arena, NULL, (Identifier){"bool", name.span});
    VEC_PUSH(program->arena, &program->hooks, invariant);
    return invariant;
}

void protocol_list_claims(Program *program) {
    Map taken = {0};
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        if (item->syntax->is_broken)
            continue;
        if (item->syntax->kind == SYNTAX_INVARIANT)
            add_claim(program, &taken, item, new_invariant(program, item));
        else if (item->syntax->kind == SYNTAX_FUNCTION && item->syntax->mark == MARK_PROPERTY &&
                 !file_is_imported(item->file))
            add_claim(program, &taken, item, item->symbol->function);
    }
    add_built_in_claims(program);
}
