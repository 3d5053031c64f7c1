// Hindley-Milner inference, and the reading and printing of types. There is no `let`, so only the
// primitives are polymorphic. The expected type is passed down to each expression, so that an error
// is reported at the part that is wrong.
#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "frontend/lr/syntax.h"
#include "support/number.h"

static Term *read_type(Signature *signature);

Term *lr_function_type(Unifier *unifier, Term *parameter, Term *result) {
    return term_compound(unifier, TYPE_FUNCTION, (Term *[]){parameter, result}, 2);
}

// Signatures are the compiler's own, so one letter is enough to tell what comes.
static Term *read_operand(Signature *signature) {
    Unifier *unifier = signature->unifier;
    char first = *signature->at++;
    if (first == '(' || first == '[') {
        Term *inner = read_type(signature);
        signature->at++;
        return first == '(' ? inner : term_compound(unifier, TYPE_LIST, &inner, 1);
    }
    if (first == 't') {
        Term **variable = &signature->variables[*signature->at++ - '1'];
        return *variable = *variable ? *variable : term_unknown(unifier);
    }
    signature->at += strlen(first == 'i' ? "nt" : "ool");
    return term_of_ir_type(unifier, first == 'i' ? unifier->fallback : &ir_bool_type);
}

static Term *read_type(Signature *signature) {
    Term *type = read_operand(signature);
    if (*signature->at != ' ')
        return type;
    signature->at += strlen(" -> ");
    return lr_function_type(signature->unifier, type, read_type(signature));
}

Term *lr_instantiate(Signature *signature, const char *text) {
    signature->at = text;
    return read_type(signature);
}

static const char *name_of(Describer *describer, const Term *unknown) {
    char *name = map_get(&describer->names, unknown);
    if (!name) {
        name = arena_format(describer->arena, "t%zu", describer->names.count + 1);
        map_put(describer->arena, &describer->names, unknown, name);
    }
    return name;
}

static void write_type(Describer *describer, Text *text, Term *type, bool is_parameter) {
    type = term_resolve(type);
    if (text->size > describer->max_size) {
        text_add(text, "...");
    } else if (type->state != TERM_KNOWN) {
        text_add(text, describer->closes_types ? "int" : name_of(describer, type));
    } else if (type->kind == TYPE_LIST) {
        text_add(text, "[");
        write_type(describer, text, type->parts[0], false);
        text_add(text, "]");
    } else if (type->kind == TYPE_FUNCTION) {
        text_add(text, is_parameter ? "(" : "");
        write_type(describer, text, type->parts[0], true);
        text_add(text, " -> ");
        write_type(describer, text, type->parts[1], false);
        text_add(text, is_parameter ? ")" : "");
    } else {
        text_add(text, type->kind == TYPE_BOOL ? "bool" : "int");
    }
}

const char *lr_describe(Describer *describer, Term *type) {
    Text text = {.arena = describer->arena};
    write_type(describer, &text, type, false);
    return text_string(&text);
}

// The use of a primitive that compares values of this type.
typedef struct {
    const Expr *use;
    Term *type;
} Comparison;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Unifier *unifier;
    Numbers numbers;
    Term *program_type;
    VEC(Term *) parameters; // Of the lambdas around this point, the nearest last.
    VEC(Comparison) comparisons;
} Checker;

static Diagnostic *check(Checker *checker, Expr *expr, Term *expected);

static Describer describer_for_message(Arena *arena) {
    return (Describer){.arena = arena, .max_size = LR_TYPE_SIZE_IN_MESSAGE};
}

static const char *mismatch_help(Term *expected, Term *found) {
    if (term_is(found, TYPE_FUNCTION) && !term_is(expected, TYPE_FUNCTION))
        return "this is a function; is an argument missing?";
    if (term_is(expected, TYPE_LIST) && !term_is(found, TYPE_LIST))
        return "`(cons x empty)` is a list of one item";
    return NULL;
}

static Diagnostic *report_mismatch(Diagnostics *diagnostics, Span span, Term *expected,
                                   Term *found) {
    Describer describer = describer_for_message(diagnostics->arena);
    const char *expected_text = lr_describe(&describer, expected);
    Diagnostic *error = diagnostics_error(diagnostics, span, "expected %s, found %s", expected_text,
                                          lr_describe(&describer, found));
    error->help = mismatch_help(expected, found);
    return error;
}

static Term *new_function_type(const Checker *checker) {
    Unifier *unifier = checker->unifier;
    return lr_function_type(unifier, term_unknown(unifier), term_unknown(unifier));
}

// Returns the type as a function's, making it one if it is still open, or returns NULL.
static Term *as_function(const Checker *checker, Span span, Term *type) {
    if (term_resolve(type)->state == TERM_KNOWN)
        return term_is(type, TYPE_FUNCTION) ? type : NULL;
    Term *function = new_function_type(checker);
    term_require(checker->unifier, checker->diagnostics, span, function, type, report_mismatch);
    return function;
}

static void check_literal(const Checker *checker, const Expr *literal) {
    Numbers numbers = checker->numbers;
    if (numbers.is_bounded && (literal->number < 0 || literal->number > numbers.bound))
        diagnostics_error(checker->diagnostics, literal->span,
                          "%" PRId64 " is outside the ints, which are 0 to %" PRId64,
                          literal->number, numbers.bound)
            ->help = "`--max-int` sets the greatest, and `--max-int none` allows any";
    else if (lr_has_nan(numbers) && literal->number == IPL_NAN)
        diagnostics_error(checker->diagnostics, literal->span,
                          "the least int cannot be used beside nan");
}

static Term *infer_primitive(Checker *checker, const Expr *use) {
    Signature signature = {.unifier = checker->unifier};
    Term *type = lr_instantiate(&signature, use->primitive->signature);
    if (use->primitive->traits & PRIMITIVE_COMPARES)
        VEC_PUSH(checker->arena, &checker->comparisons,
                 ((Comparison){use, signature.variables[0]}));
    return type;
}

static Term *infer_lambda(Checker *checker, const Expr *lambda, Term *expected) {
    Term *type = expected ? as_function(checker, lambda->span, expected) : NULL;
    type = type ? type : new_function_type(checker);
    VEC_PUSH(checker->arena, &checker->parameters, lr_parameter_of(type));
    check(checker, lambda->body, lr_result_of(type));
    checker->parameters.count--;
    return type;
}

static void reject_argument(const Checker *checker, const Expr *application, size_t index,
                            Term *type) {
    const Expr *head = application->parts.items[0];
    const char *name = span_excerpt(checker->arena, head->span);
    Describer describer = describer_for_message(checker->arena);
    if (index == 1)
        diagnostics_error(checker->diagnostics, head->span, "`%s` is no function: its type is %s",
                          name, lr_describe(&describer, type));
    else
        diagnostics_error(checker->diagnostics, application->parts.items[index]->span,
                          "`%s` takes %zu argument%s, but is given %zu", name, index - 1,
                          ipl_plural(index - 1), application->parts.count - 1);
}

static bool is_fix_of_lambda(const Expr *application) {
    const Expr *head = application->parts.items[0];
    return head->kind == EXPR_PRIMITIVE && head->primitive->traits & PRIMITIVE_IS_FIX &&
           application->parts.items[1]->kind == EXPR_LAMBDA;
}

static Term *infer_application(Checker *checker, const Expr *application) {
    assert(application->parts.count >= 2);
    check(checker, application->parts.items[0], NULL);
    Term *type = application->parts.items[0]->type;
    for (size_t i = 1; i < application->parts.count; i++) {
        Span span = application->parts.items[i]->span;
        Term *function = as_function(checker, span, type);
        if (!function) {
            reject_argument(checker, application, i, type);
            function = as_function(checker, span, term_error(checker->unifier));
        }
        Diagnostic *error = check(checker, application->parts.items[i], lr_parameter_of(function));
        if (error && is_fix_of_lambda(application))
            error->help = "`fix` takes its argument first, as in `(fix x (lambda (lambda BODY)))`";
        type = lr_result_of(function);
    }
    return type;
}

static Term *infer(Checker *checker, const Expr *expr, Term *expected) {
    switch (expr->kind) {
    case EXPR_NUMBER:
        check_literal(checker, expr);
        return term_of_ir_type(checker->unifier, checker->numbers.type);
    case EXPR_INDEX:
        assert(checker->parameters.items && expr->index < checker->parameters.count);
        return checker->parameters.items[checker->parameters.count - 1 - expr->index];
    case EXPR_SELF:
        return checker->program_type;
    case EXPR_PRIMITIVE:
        return infer_primitive(checker, expr);
    case EXPR_LAMBDA:
        return infer_lambda(checker, expr, expected);
    case EXPR_APPLICATION:
        return infer_application(checker, expr);
    default:
        return term_error(checker->unifier);
    }
}

// `expected` is NULL if any type will do. Returns the error, if the expression's type is another.
static Diagnostic *check(Checker *checker, Expr *expr, Term *expected) {
    expr->type = infer(checker, expr, expected);
    return expected ? term_require(checker->unifier, checker->diagnostics, expr->span, expected,
                                   expr->type, report_mismatch)
                    : NULL;
}

static bool holds_function(Term *type) {
    while (term_is(type, TYPE_LIST))
        type = term_resolve(type)->parts[0];
    return term_is(type, TYPE_FUNCTION);
}

static void check_comparisons(const Checker *checker) {
    for (size_t i = 0; i < checker->comparisons.count; i++) {
        Comparison comparison = checker->comparisons.items[i];
        if (holds_function(comparison.type))
            diagnostics_error(checker->diagnostics, comparison.use->span,
                              "`%s` cannot compare functions", comparison.use->primitive->name);
    }
}

static void check_runnable(const Checker *checker, const Expr *program) {
    Term *type = program->type;
    for (; term_is(type, TYPE_FUNCTION); type = lr_result_of(type))
        if (holds_function(lr_parameter_of(type)))
            break;
    if (!holds_function(type))
        return;
    Describer describer = describer_for_message(checker->arena);
    diagnostics_error(checker->diagnostics, program->span, "a function cannot be a program's %s",
                      term_is(type, TYPE_FUNCTION) ? "argument" : "result")
        ->help =
        arena_format(checker->arena, "its type is %s", lr_describe(&describer, program->type));
}

static Term *concept_type(Unifier *unifier) {
    return lr_instantiate(&(Signature){.unifier = unifier}, "[int] -> [int]");
}

static void prefer_concept_type(Unifier *unifier, Term *type) {
    Term *concept = concept_type(unifier);
    if (term_could_be(unifier, type, concept))
        term_unify(unifier, type, concept);
}

bool lr_check(FrontendJob *job, Unifier *unifier, Numbers numbers, Expr *program) {
    Term *type = job->routine.is_candidate ? concept_type(unifier) : term_unknown(unifier);
    Checker checker = {job->module->arena, job->diagnostics, unifier, numbers,
                       .program_type = type};
    check(&checker, program, type);
    check_comparisons(&checker);
    if (job->diagnostics->error_count > 0)
        return false;
    if (job->only_checks) {
        job->type_text =
            lr_describe(&(Describer){checker.arena, .max_size = LR_TYPE_SIZE_IN_FULL}, type);
    } else if (!job->routine.is_candidate) {
        prefer_concept_type(unifier, type);
        check_runnable(&checker, program);
    }
    return job->diagnostics->error_count == 0;
}
