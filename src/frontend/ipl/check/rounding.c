// Digits beyond the sixth place are dropped only into a type that the program has written. This
// walks a body once its types are known, and rejects any other conversion that drops them. It also
// warns of literals whose product or quotient is cut where the finest alias would have kept more.
#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/calculations.h"
#include "frontend/ipl/check/fractions.h"

__extension__ typedef __int128 Wide;

// Where a value goes.
typedef struct {
    bool is_written;
    const Symbol *variable; // The one whose type would have to be written, or NULL.
} Destination;

typedef struct {
    Checker *checker;
    const Typed *parent;
    Destination destination; // The parent's.
    bool is_settled;         // The parent is a free calculation that is stored in a written type.
    size_t index;            // How many of its children have been visited.
} Walk;

// Written types.

static bool is_fixed(Checker *checker, Term *declared) {
    return !type_of(checker->types, declared)->has_parameter;
}

static bool is_fixed_field(Checker *checker, Term *record, const Member *field) {
    const Declaration *declaration = type_declaration(record);
    return !field || !declaration || declaration->generics.count == 0 ||
           is_fixed(checker, declaration->members.items[field->index]->type);
}

// `index` may be that of the result. A parameter that is a function stands for its own result.
static bool declares_part(Checker *checker, const Symbol *symbol, size_t index) {
    if (!symbol->function || index >= symbol->function->signature->count)
        return false;
    Term *part = term_resolve(symbol->function->signature->parts[index]);
    return is_fixed(checker, term_is(part, FORM_FUNCTION) ? part->parts[part->count - 1] : part);
}

bool rounding_is_written(Checker *checker, const Typed *place) {
    switch (place->kind) {
    case TYPED_NAME:
        if (place->symbol->kind != SYMBOL_VARIABLE)
            return !generics_is_name(place);
        return place->symbol->has_written_type || place->symbol->is_state ||
               (place->symbol->is_unnamed && place->symbol->initial &&
                rounding_is_written(checker, place->symbol->initial));
    case TYPED_FIELD:
        return is_fixed_field(checker, place->field.record->type, place->field.member) ||
               rounding_is_written(checker, place->field.record);
    case TYPED_INDEX:
        return rounding_is_written(checker, place->index.array);
    case TYPED_CALL:
        return rounding_is_written(checker, place->call.callee);
    default:
        return false;
    }
}

// Only a `let` of a single name can be given a type.
static Destination to_place(Checker *checker, const Typed *place) {
    const Typed *holder = place->kind == TYPED_INDEX ? place->index.array : place;
    bool is_declared = holder->kind == TYPED_NAME && holder->symbol->initial;
    return (Destination){rounding_is_written(checker, place), is_declared ? holder->symbol : NULL};
}

static Destination to_parameter(const Typed *lambda, size_t index) {
    if (lambda->kind != TYPED_LAMBDA || index >= lambda->lambda.parameters.count)
        return (Destination){0};
    const Symbol *parameter = lambda->lambda.parameters.items[index];
    return (Destination){parameter->has_written_type, parameter};
}

static Destination to_generic_argument(const Walk *walk, size_t index) {
    const Typed *call = walk->parent;
    const Typed *callee = call->call.callee;
    Typeds arguments = call->call.arguments;
    if (declares_part(walk->checker, callee->symbol, index))
        return (Destination){.is_written = true};
    if (builtin_is_called_by(call, "fold"))
        return index > 0 ? to_parameter(VEC_LAST(&arguments), 0) : (Destination){0};
    if (builtin_is_called_by(call, "array"))
        return walk->destination;
    bool stores =
        builtin_is_called_by(call, "insert") || builtin_is_called_by(call, "remove") ||
        (term_is(callee->type, FORM_FUNCTION) && check_stores_argument(term_resolve(callee->type)));
    return stores && index > 0 ? to_place(walk->checker, arguments.items[0]) : (Destination){0};
}

static Destination to_argument(const Walk *walk, size_t index) {
    const Typed *callee = walk->parent->call.callee;
    if (generics_is_name(callee))
        return to_generic_argument(walk, index);
    if (callee->kind == TYPED_ENUM_CASE)
        return (Destination){.is_written =
                                 walk->destination.is_written ||
                                 is_fixed_field(walk->checker, walk->parent->type, callee->member)};
    if (rounding_is_written(walk->checker, callee))
        return (Destination){.is_written = true};
    if (callee->kind == TYPED_NAME && callee->symbol->initial)
        callee = callee->symbol->initial;
    return rounding_is_written(walk->checker, callee) ? (Destination){.is_written = true}
                                                      : to_parameter(callee, index);
}

static Destination to_child(const Walk *walk, const Typed *child) {
    const Typed *parent = walk->parent;
    Destination own = walk->destination;
    if (walk->is_settled && (parent->kind == TYPED_CALL || parent->kind == TYPED_CHAIN))
        return own;
    switch (parent->kind) {
    case TYPED_ASSIGN:
        return to_place(walk->checker, parent->assignment.place);
    case TYPED_RECORD:
        own.is_written |=
            is_fixed_field(walk->checker, parent->type, parent->fields.items[walk->index].member);
        return own;
    case TYPED_UPDATE:
        own.is_written |=
            child == parent->update.base ||
            rounding_is_written(walk->checker, parent->update.changes.items[walk->index - 1].key);
        return own;
    case TYPED_CALL:
        return walk->index > 0 ? to_argument(walk, walk->index - 1) : (Destination){0};
    case TYPED_CASE:
        return child == parent->match->subject ? (Destination){0} : own;
    case TYPED_CHAIN:
    case TYPED_LET:
    case TYPED_FIELD:
    case TYPED_INDEX:
    case TYPED_TEXT:
        return (Destination){0};
    default:
        return own;
    }
}

// Dropped digits.

// It prefers one whose `precision` is in this source. There is none for a literal's own places.
static const Declaration *find_alias(const Checker *checker, int places, const Source *source) {
    Declarations all = checker->program->declarations;
    const Declaration *found = NULL;
    for (size_t i = 0; i < all.count; i++) {
        const TypeRef *meaning =
            all.items[i]->kind == DECLARED_ALIAS ? all.items[i]->meaning : NULL;
        if (!meaning || meaning->kind != REF_FLOAT || meaning->places != places)
            continue;
        if (meaning->span.source == source)
            return all.items[i];
        found = found ? found : all.items[i];
    }
    return found;
}

static const Declaration *alias_for(const Checker *checker, int places, const Source *source) {
    const Declaration *alias = find_alias(checker, places, source);
    return alias ? alias : find_alias(checker, checker->types->finest_places, source);
}

static void advise_on_type(Checker *checker, Diagnostic *error, int places,
                           const Symbol *variable) {
    const Declaration *alias = alias_for(checker, places, error->span.source);
    const char *name = alias ? alias->name.name : "float";
    if (!variable || variable->is_unnamed) {
        error->help = arena_format(
            checker->arena, "write the type of what holds it, with `%s` to keep them all", name);
    } else if (!term_is(variable->type, FORM_FLOAT)) {
        error->help =
            arena_format(checker->arena, "write the type of `%s`, with `%s` to keep them all",
                         variable->name, name);
    } else {
        error->help = arena_format(checker->arena, "to keep them all, declare it as `%s : %s`",
                                   variable->name, name);
        if (alias && variable->span.source == error->span.source)
            error->fix = fix_after(variable->span, arena_format(checker->arena, " : %s", name));
    }
}

static void check_storing(Checker *checker, Span span, Term *from, Term *to, Destination where) {
    int places = type_places(type_core(from));
    if (where.is_written || places <= IPL_DECIMAL_PLACES || places <= type_places(type_core(to)) ||
        !term_is(type_core(to), FORM_FLOAT))
        return;
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, span, "this %s would lose digits in a place inferred to be %s",
        type_describe(checker->arena, from), type_describe(checker->arena, to));
    if (!diagnostics_are_full(checker->diagnostics))
        advise_on_type(checker, error, places, where.variable);
}

// `in` rounds a key with no node for that.
static void check_sought_key(Checker *checker, const Typed *chain) {
    TypedLink link = chain->chain.links.items[0];
    const Typed *key = chain->chain.first;
    if (link.token == TOKEN_IN && term_is(link.operand->type, FORM_MAP))
        check_storing(checker, key->span, key->type, term_resolve(link.operand->type)->parts[0],
                      to_place(checker, link.operand));
}

// Literals that are cut.

// Both operands are in millionths, and the result is in the units of `places`.
static bool apply(TokenKind token, Wide left, Wide right, int places, Wide *result) {
    Wide unit = ipl_decimal_scale(IPL_DECIMAL_PLACES);
    Wide above = token == TOKEN_MINUS ? left - right : left + right;
    Wide below = unit;
    if (token == TOKEN_STAR) {
        above = left * right;
        below = unit * unit;
    } else if (token == TOKEN_SLASH) {
        above = left;
        below = right;
    }
    if (below == 0 || above / below > INT64_MAX / unit || above / below < INT64_MIN / unit)
        return false;
    above *= ipl_decimal_scale(places);
    Wide rest = above % below;
    if (rest < 0)
        rest += below < 0 ? -below : below;
    *result = (above - rest) / below;
    return *result >= INT64_MIN && *result <= INT64_MAX;
}

static bool evaluate(const Typed *node, Wide *value);

// Works out the chain's first links while they have only literals of six places, and lose no digit
// that a float of `places` would keep. Returns how many those are, and says if a loss stopped it.
static size_t evaluate_links(const Typed *chain, int places, Wide *value, bool *is_cut) {
    for (size_t i = 0; i < chain->chain.links.count; i++) {
        TypedLink link = chain->chain.links.items[i];
        Wide left = *value;
        Wide right = 0;
        Wide fine = 0;
        if (link.places > 0 || !evaluate(link.operand, &right) ||
            !apply(link.token, left, right, IPL_DECIMAL_PLACES, value))
            return i;
        *is_cut = apply(link.token, left, right, places, &fine) &&
                  fine != *value * ipl_decimal_scale(places - IPL_DECIMAL_PLACES);
        if (*is_cut)
            return i;
    }
    return chain->chain.links.count;
}

static bool evaluate(const Typed *node, Wide *value) {
    if (type_places(node->type) != IPL_DECIMAL_PLACES)
        return false;
    if (node->kind == TYPED_FRACTION) {
        *value = fractions_units(node);
        return true;
    }
    if (node->kind == TYPED_NEGATE && evaluate(node->operand, value)) {
        *value = -*value;
        return true;
    }
    bool is_cut = false;
    return node->kind == TYPED_CHAIN && evaluate(node->chain.first, value) &&
           evaluate_links(node, *type_of_simple(node->type)->finest_places, value, &is_cut) ==
               node->chain.links.count;
}

static void warn_of_cut(Checker *checker, const Typed *chain) {
    int places = checker->types->finest_places;
    Wide value = 0;
    bool is_cut = false;
    if (!term_is(chain->type, FORM_FLOAT) || chain->span.source->is_bundled ||
        !evaluate(chain->chain.first, &value))
        return;
    size_t count = evaluate_links(chain, places, &value, &is_cut);
    if (!is_cut || diagnostics_are_full(checker->diagnostics))
        return;
    char text[IPL_NUMBER_MAX_SIZE] = {0};
    ipl_format_decimal((int64_t)value, IPL_DECIMAL_PLACES, text);
    const Declaration *alias = alias_for(checker, places, chain->span.source);
    diagnostics_warning(checker->diagnostics,
                        span_join(chain->span, chain->chain.links.items[count].operand->span),
                        "this is cut to six places, which gives %s", text)
        ->help = arena_format(checker->arena,
                              "give it to a `let` whose type is written: `%s` keeps more, and "
                              "`float` keeps six",
                              alias ? alias->name.name : "an alias");
}

static void visit(Typed *node, void *context) {
    Walk *outer = context;
    Checker *checker = outer->checker;
    Destination where = outer->parent ? to_child(outer, node) : (Destination){0};
    where.is_written |= node->may_round;
    bool is_settled = where.is_written && calculations_is_free(node);
    outer->index++;
    if (node->kind == TYPED_CONVERT)
        check_storing(checker, node->span, node->operand->type, node->type, where);
    if (node->kind == TYPED_CHAIN) {
        check_sought_key(checker, node);
        if (!is_settled)
            warn_of_cut(checker, node);
    }
    typed_each_child(node, visit, &(Walk){checker, node, where, .is_settled = is_settled});
}

void rounding_check(Checker *checker, Typed *body) {
    if (checker->types->finest_places > IPL_DECIMAL_PLACES)
        visit(body, &(Walk){.checker = checker});
}
