// Generic functions and types. A body is checked once, with its type parameters as opaque types.
// What it does with them that not every type allows is kept as a demand. Once all the bodies are
// checked, each instance is visited, to test those demands and to see that the instances end.
#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

enum {
    MAX_INSTANCES = 100000
};

bool generics_is_name(const Typed *node) {
    const Symbol *symbol = node->kind == TYPED_NAME ? node->symbol : NULL;
    const Function *function = symbol && !symbol->is_faulty ? symbol->function : NULL;
    return symbol && (symbol->builtin || (function && function->generics.count > 0));
}

void generics_instantiate(Checker *checker, Typed *name) {
    assert(name->kind == TYPED_NAME);
    Function *function = name->symbol->function;
    if (name->symbol->builtin) {
        name->type = check_builtin_type(checker, name->symbol, name->span);
        return;
    }
    GenericUse *use = ARENA_NEW(checker->arena, GenericUse);
    *use = (GenericUse){function, types_unknowns(checker->types, function->generics.count),
                        name->span, checker->body.function};
    VEC_PUSH(checker->arena, &checker->generic_uses, use);
    name->use = use;
    name->type = types_substitute(checker->types, function->signature, use->arguments);
}

// Its body is checked after the program's own, since this may be in the middle of one of those.
Symbol *generics_find_builtin(Checker *checker, Symbol *builtin) {
    if (!builtin->function) {
        builtin->function = builtin_read_definition(checker->program, builtin->name);
        check_signature(checker, builtin->function);
        term_settle(checker->unifier, builtin->function->signature);
        VEC_PUSH(checker->arena, &checker->unchecked_builtins, builtin->function);
    }
    return &builtin->function->symbol;
}

// Demands.

static bool has_array_in_keys(Types *types, const Type *type) {
    return (type->form == FORM_SET || type->form == FORM_MAP) &&
           type_holds_array(types, type->parts[0]);
}

// The type that does not meet the demand, which may be within the one given, or NULL.
static const Type *find_offender(Checker *checker, DemandKind kind, const Type *type) {
    if (kind != DEMAND_FIXED_KEYS)
        return type_holds_function(checker->types, type) ? type : NULL;
    return checker->types->has_arrays
               ? type_find(checker->types, type, has_array_in_keys, &checker->well_keyed_types)
               : NULL;
}

static Diagnostic *report_offender(Checker *checker, Span span, DemandKind kind,
                                   const Type *offender) {
    static const char *const messages[] = {
        [DEMAND_COMPARING] = "a function cannot be compared",
        [DEMAND_PRINTING] = "a function cannot be printed",
        [DEMAND_READING] = "a function cannot be read",
        [DEMAND_FIXED_KEYS] = "an array cannot be in a set's item or a map's key",
    };
    Diagnostic *error = diagnostics_error(checker->diagnostics, span, "%s", messages[kind]);
    error->help = arena_format(
        checker->arena, "the type here is %s%s", type_describe(checker->arena, offender->term),
        kind == DEMAND_FIXED_KEYS ? "; a key must never change, so use `toList`" : "");
    return error;
}

// A set's type is demanded of wherever it is written or made, but that is one mistake.
void generics_demand(Checker *checker, Function *owner, Demand demand) {
    const Type *type = type_of(checker->types, demand.type);
    assert(type);
    const Type *offender = find_offender(checker, demand.kind, type);
    if (!offender && type->has_parameter && owner)
        VEC_PUSH(checker->arena, &owner->demands, demand);
    else if (offender && (demand.kind != DEMAND_FIXED_KEYS ||
                          set_add(checker->arena, &checker->badly_keyed_types, offender)))
        report_offender(checker, demand.span, demand.kind, offender);
}

// Instances.

// A demand that an instance does not meet, whether in its own body or in one that it uses.
typedef struct {
    const Demand *demand; // NULL if there is none.
    const Type *offender;
} Fault;

// What is known of one generic function or type.
typedef struct {
    Map instances;  // From the tuple of a function's arguments to its Fault, or a set of types.
    int open_count; // How many of them the search is within.
} Family;

typedef struct {
    Checker *checker;
    Map families;
    size_t instance_count;
    bool has_given_up;
} Search;

static Family *family_of(Search *search, const void *generic) {
    Family *family = map_get(&search->families, generic);
    if (!family) {
        family = ARENA_NEW(search->checker->arena, Family);
        map_put(search->checker->arena, &search->families, generic, family);
    }
    return family;
}

// Counts a new instance. Returns false after reporting that it is one too many.
static bool admit(Search *search, const Family *family, Identifier name) {
    Diagnostics *diagnostics = search->checker->diagnostics;
    if (family->open_count == FRONTEND_MAX_NESTING)
        diagnostics_error(diagnostics, name.span, "`%s` would be instantiated without end",
                          name.name)
            ->help = "it is compiled once for each type, and each instance here needs another with "
                     "a larger type";
    else if (++search->instance_count > MAX_INSTANCES)
        diagnostics_error(diagnostics, name.span, "with `%s`, generics have more than %d instances",
                          name.name, MAX_INSTANCES);
    else
        return true;
    search->has_given_up = true;
    return false;
}

// An int meets every demand, so it stands in for the types that a program might give.
static Term **placeholders(const Checker *checker, const Generics *generics) {
    Term **arguments = ARENA_ARRAY(checker->arena, Term *, generics->count);
    for (size_t i = 0; i < generics->count; i++)
        arguments[i] = checker->types->integer;
    return arguments;
}

// A type that is not generic is visited by itself, so the search stops there.
static void visit_type(Search *search, const Type *type) {
    Checker *checker = search->checker;
    Family *family =
        family_of(search, type->declaration ? (const void *)type->declaration : search);
    if (type->part_count == 0 || search->has_given_up ||
        !set_add(checker->arena, &family->instances, type) ||
        (type->declaration && !admit(search, family, type->declaration->name)))
        return;
    family->open_count++;
    TypeList contents = type->form == FORM_FUNCTION
                            ? (TypeList){type->parts, .count = type->part_count}
                            : type_contents(checker->types, type);
    for (size_t i = 0; i < contents.count; i++)
        visit_type(search, contents.items[i]);
    family->open_count--;
}

// After an error no later walk may enter the generic types, since any could be endless.
void generics_check_types(Checker *checker) {
    Declarations all = checker->program->declarations;
    Search search = {.checker = checker};
    for (size_t i = 0; i < all.count; i++) {
        const Declaration *generic = all.items[i];
        if (generic->generics.count > 0 && generic->kind != DECLARED_ALIAS)
            visit_type(&search, type_of(checker->types,
                                        types_apply(checker->types, generic,
                                                    placeholders(checker, &generic->generics))));
    }
    for (size_t i = 0; i < all.count && search.has_given_up; i++)
        all.items[i]->is_endless = all.items[i]->generics.count > 0;
}

static const Type *arguments_of(Checker *checker, const GenericUse *use) {
    return type_of(checker->types, types_compound(checker->types, FORM_TUPLE, use->arguments,
                                                  use->function->generics.count));
}

static Fault visit_use(Search *search, const GenericUse *use, const Type *arguments);

static Fault visit_body(Search *search, const Function *function, Term *const *arguments) {
    Checker *checker = search->checker;
    Types *types = checker->types;
    Fault fault = {0};
    for (size_t i = 0; i < function->demands.count && !fault.demand; i++) {
        const Demand *demand = &function->demands.items[i];
        fault.offender =
            find_offender(checker, demand->kind,
                          type_of(types, types_substitute(types, demand->type, arguments)));
        fault.demand = fault.offender ? demand : NULL;
    }
    for (size_t i = 0; i < function->uses.count && !fault.demand; i++) {
        const GenericUse *use = function->uses.items[i];
        fault = visit_use(
            search, use,
            type_of(types, types_substitute(types, arguments_of(checker, use)->term, arguments)));
    }
    return fault;
}

static Fault visit_use(Search *search, const GenericUse *use, const Type *arguments) {
    Family *family = family_of(search, use->function);
    Fault *fault = map_get(&family->instances, arguments);
    if (fault)
        return *fault;
    if (search->has_given_up ||
        !admit(search, family, (Identifier){use->function->symbol.name, use->span}))
        return (Fault){0};
    fault = ARENA_NEW(search->checker->arena, Fault);
    map_put(search->checker->arena, &family->instances, arguments, fault);
    family->open_count++;
    *fault = visit_body(search, use->function, arguments->term->parts);
    family->open_count--;
    return *fault;
}

static void check_use(Search *search, const GenericUse *use, const Type *arguments) {
    Fault fault = visit_use(search, use, arguments);
    if (!fault.demand)
        return;
    Diagnostic *error =
        report_offender(search->checker, use->span, fault.demand->kind, fault.offender);
    if (!fault.demand->span.source->is_bundled)
        diagnostic_note(error, fault.demand->span, "the generic code does that here");
    else if (fault.demand->kind == DEMAND_FIXED_KEYS)
        error->help =
            arena_format(search->checker->arena,
                         "`%s` keeps its keys in a set or a map, so give it `toList` of each",
                         use->function->symbol.name);
}

// A use that depends on its function's own parameters is visited with each instance of that.
void generics_check_uses(Checker *checker) {
    GenericUses uses = checker->generic_uses;
    Search search = {.checker = checker};
    for (size_t i = 0; i < uses.count; i++)
        if (uses.items[i]->user && arguments_of(checker, uses.items[i])->has_parameter)
            VEC_PUSH(checker->arena, &uses.items[i]->user->uses, uses.items[i]);
    for (size_t i = 0; i < uses.count; i++) {
        const Type *arguments = arguments_of(checker, uses.items[i]);
        if (!arguments->has_parameter)
            check_use(&search, uses.items[i], arguments);
    }
    for (size_t i = 0; i < checker->program->items.count; i++) {
        const Symbol *symbol = checker->program->items.items[i].symbol;
        if (symbol && symbol->function && symbol->function->uses.count > 0)
            visit_body(&search, symbol->function,
                       placeholders(checker, &symbol->function->generics));
    }
}
