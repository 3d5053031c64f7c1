// Which variable, function or builtin a name means, and what to say if it means nothing.
#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

void check_show(Checker *checker, Symbol *variable) {
    assert(variable->kind == SYMBOL_VARIABLE && variable->type);
    Local *local = ARENA_NEW(checker->arena, Local);
    *local = (Local){variable, map_get(&checker->locals, variable->name), checker->visible.count};
    map_put(checker->arena, &checker->locals, variable->name, local);
    VEC_PUSH(checker->arena, &checker->visible, local);
    index_value(checker->program, NULL, (Identifier){variable->name, variable->span}, variable);
}

// Later uses of a reserved name could mean either thing, so they are muted.
Symbol *check_declare(Checker *checker, Identifier name, Term *type) {
    if (resolve_reject_reserved(checker->program, name))
        type = term_error(checker->unifier);
    Symbol *variable = typed_variable(checker->arena, name.name, type, name.span);
    check_show(checker, variable);
    return variable;
}

Symbol *check_declare_as(Checker *checker, Symbol *top_level, Identifier name, Term *type) {
    if (!top_level)
        return check_declare(checker, name, type);
    top_level->type = top_level->is_faulty ? term_error(checker->unifier) : type;
    check_show(checker, top_level);
    return top_level;
}

Symbol *check_declare_parameter(Checker *checker, Identifier name, Term *type, size_t outer_count) {
    const Local *earlier = map_get(&checker->locals, name.name);
    Symbol *variable = check_declare(checker, name, type);
    variable->is_copy = true;
    if (earlier && earlier->place >= outer_count)
        resolve_report_duplicate(checker->program, name, earlier->symbol->span);
    return variable;
}

void check_close_scope(Checker *checker, size_t outer_count) {
    assert(outer_count <= checker->visible.count);
    while (checker->visible.count > outer_count) {
        const Local *local = VEC_POP(&checker->visible);
        map_put(checker->arena, &checker->locals, local->symbol->name, local->hidden);
    }
}

static Meaning look_up_outside(const Checker *checker, Name path) {
    Meaning meaning = scope_search_outside(checker->program, checker->file, SPACE_VALUES, path);
    if (meaning.target && ((const Symbol *)meaning.target)->type)
        return meaning;
    return (Meaning){.target = map_get(&checker->program->world->builtins, path)};
}

// A top-level `let` has no type until it is reached, and is not in scope before that.
Meaning check_look_up(const Checker *checker, Name path) {
    const Local *local = map_get(&checker->locals, path);
    Symbol *own = local ? local->symbol : scope_own(checker->file, SPACE_VALUES, path);
    while (own && !own->type)
        own = own->replaced;
    return own ? (Meaning){own, .home = checker->file} : look_up_outside(checker, path);
}

bool check_names_function(const Checker *checker, Name name) {
    const Symbol *symbol = scope_own(checker->file, SPACE_VALUES, name);
    while (symbol && symbol->kind == SYMBOL_VARIABLE)
        symbol = symbol->replaced;
    if (!symbol)
        symbol = look_up_outside(checker, name).target;
    return symbol && symbol->kind != SYMBOL_VARIABLE;
}

// Unknown names.

static const char *find_word(const char *const table[][2], size_t count, Name name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, table[i][0]) == 0)
            return table[i][1];
    return NULL;
}

// What other languages call some of the builtins and operators.
static const char *usual_meaning(Name name) {
    static const char *const meanings[][2] = {
        {"length", "len"},    {"size", "len"},       {"head", "hd"},       {"tail", "tl"},
        {"append", "app"},    {"concat", "app"},     {"cons", "add"},      {"reverse", "rev"},
        {"reduce", "fold"},   {"any", "exists"},     {"all", "forall"},    {"println", "print"},
        {"True", "true"},     {"False", "false"},    {"null", "None"},     {"none", "None"},
        {"some", "Some"},     {"not", "!"},          {"and", "&&"},        {"or", "||"},
        {"mod", "%"},         {"str", "toString"},   {"sorted", "sort"},   {"enumerate", "indexed"},
        {"strip", "trim"},    {"input", "readLine"}, {"upper", "toUpper"}, {"lower", "toLower"},
        {"items", "entries"},
    };
    return find_word(meanings, COUNT_OF(meanings), name);
}

// What takes the place of another language's keyword.
static const char *usual_keyword(Name name) {
    static const char *const keywords[][2] = {
        {"var", "let"},      {"const", "let"},     {"def", "function"}, {"fn", "function"},
        {"fun", "function"}, {"func", "function"}, {"elif", "else if"}, {"elsif", "else if"},
        {"match", "case"},   {"struct", "record"}, {"type", "enum"},    {"proc", "procedure"},
    };
    return find_word(keywords, COUNT_OF(keywords), name);
}

static const char *prompt_command(Name name) {
    static const char *const commands[][2] = {{"help", "type `:help` for help"},
                                              {"exit", "type `:quit` or Ctrl-D to leave"},
                                              {"quit", "type `:quit` or Ctrl-D to leave"}};
    return find_word(commands, COUNT_OF(commands), name);
}

static const Members *cases_named(const Checker *checker, Name name) {
    return scope_members(checker->program, checker->file, SPACE_CASES, name);
}

static IplSuggestion nearest_name(Checker *checker, Name name) {
    const char *keyword = usual_keyword(name);
    IplSuggestion suggestion = {.typed = name, .best = keyword ? keyword : usual_meaning(name)};
    for (size_t i = checker->visible.count; i > 0; i--)
        ipl_suggest_consider(&suggestion, checker->visible.items[i - 1]->symbol->name);
    IplSuggestion declared = {.typed = name};
    scope_suggest(checker->program, checker->file, SPACE_VALUES, &declared);
    if (declared.best && check_look_up(checker, declared.best).target)
        ipl_suggest_consider(&suggestion, declared.best);
    for (const Builtin *const *table = builtin_tables; *table; table++)
        for (const Builtin *row = *table; row->name; row++)
            ipl_suggest_consider(&suggestion, row->name);
    scope_suggest(checker->program, checker->file, SPACE_CASES, &suggestion);
    ipl_suggest_consider(&suggestion, check_is_in_handler(checker) ? "schedule" : "procedure");
    for (TokenKind kind = token_lexicon.first_keyword; kind < TOKEN_COUNT; kind++)
        if (strlen(token_spellings[kind]) > 3)
            ipl_suggest_consider(&suggestion, token_spellings[kind]);
    return suggestion;
}

// For a path such as `text.trim`.
static Advice suggest_in_import(Checker *checker, Identifier path) {
    IplSuggestion suggestion = {.typed = path.name};
    scope_suggest(checker->program, checker->file, SPACE_VALUES, &suggestion);
    if (suggestion.best)
        return suggest_advice(checker->arena, &suggestion, path.span);
    Name name = NULL;
    Name qualifier = path_first(checker->program, path.name, &name);
    return (Advice){
        .help = arena_format(checker->arena, "the import `%s` brings no `%s`", qualifier, name)};
}

// The first character after the name on its line, spaces aside.
static char next_character(Identifier name) {
    const char *rest = name.span.source->text + name.span.end;
    return rest[strspn(rest, " \t")];
}

// The last character before the name, spaces aside. A line break stands for the file's start.
static char previous_character(Identifier name) {
    const char *text = name.span.source->text;
    uint32_t at = name.span.start;
    while (at > 0 && (text[at - 1] == ' ' || text[at - 1] == '\t'))
        at--;
    if (at == 0)
        return '\n';
    return text[at - 1];
}

static bool labels_a_record(Checker *checker, Identifier name) {
    return check_find_type(checker, name.name) && next_character(name) == '{';
}

// As in `send Report { ... } at time`.
static bool is_stray_at(const Checker *checker, Identifier name) {
    return check_is_in_handler(checker) && strcmp(name.name, "at") == 0 &&
           isalpha((unsigned char)next_character(name));
}

static const char *hook_help(const Function *function, Name name) {
    if (function && name == function->withheld)
        return "the `missingfield` arm runs without the message, which is incomplete";
    if (!function || function->kind != FUNCTION_FORMULA ||
        (strcmp(name, "it") != 0 && strcmp(name, "this") != 0))
        return NULL;
    if (function->is_invariant)
        return "an invariant sees no event; it reads the state by the name of its `internal` block";
    return "`valid when` sees `it` and `this`, `validate` sees `this`, and a default sees neither";
}

// Returns NULL unless the name is that of a variable which is out of reach here.
static const char *variable_help(const Checker *checker, Name name) {
    if (name == checker->body.being_declared)
        return "a `let` cannot use its own name: it takes no `in`, and only a `function` can recur";
    if (scope_own(checker->file, SPACE_VALUES, name))
        return "it is declared further down; move its `let` above this line";
    if (scope_search_outside(checker->program, checker->file, SPACE_VALUES, name).target)
        return "its file imports this one, and so runs later; only its functions and types can be "
               "used here";
    return hook_help(checker->body.function, name);
}

// Returns NULL unless the name was probably meant as it is spelt.
static const char *guess_help(Checker *checker, Identifier name) {
    if (labels_a_record(checker, name))
        return "a record is written without its type's name, as `{ x = 1; y = 2; }`";
    if (check_find_type(checker, name.name))
        return "this is the name of a type, not of a value";
    if (scope_import_named(checker->program, checker->file, name.name))
        return arena_format(checker->arena, "this is the name of an import; write `%s.NAME`",
                            name.name);
    if (checker->program->job->session && prompt_command(name.name))
        return prompt_command(name.name);
    if (strcmp(name.name, "continue") == 0)
        return "`continue` can stand only as a statement within a loop";
    if (strcmp(name.name, "procedure") == 0)
        return "a procedure is written `procedure name(x : int) { ... }`";
    if (strcmp(name.name, "schedule") == 0)
        return "a handler schedules an action with `schedule name { ... } at time`";
    if (is_stray_at(checker, name))
        return "only a `schedule` takes a time; to send later, schedule an action that sends";
    if (strcmp(name.name, "fst") == 0 || strcmp(name.name, "snd") == 0)
        return TUPLE_HELP;
    return NULL;
}

// An operator or a keyword can stand in only some of the places that a name can.
static bool can_take_place(const char *word, Identifier name) {
    static const char *const starters[] = {"let",  "function", "procedure", "schedule", "record",
                                           "enum", "return",   "else",      "else if",  "break"};
    char before = previous_character(name);
    char after = next_character(name);
    bool follows_value = isalnum((unsigned char)before) || strchr(")]}\"'", before);
    if (!isalpha((unsigned char)*word))
        return *word == '!' || (follows_value && name.span.source->text[name.span.end] != '(');
    for (size_t i = 0; i < COUNT_OF(starters); i++)
        if (strcmp(word, starters[i]) == 0)
            return (follows_value || strchr("\n{;:", before)) && after != '=' && after != '.' &&
                   (isalpha((unsigned char)after) || strcmp(word, "function") != 0);
    return true;
}

// Only a variable can be assigned, and a function can only be called or passed on.
static bool fits_use(Checker *checker, const char *word, Identifier name, bool is_assigned) {
    const Symbol *symbol =
        check_look_up(checker, names_intern(checker->program->names, word)).target;
    if (symbol && symbol->kind == SYMBOL_VARIABLE)
        return true;
    return !is_assigned &&
           (symbol ? strchr("(),;]}\n", next_character(name)) != NULL : can_take_place(word, name));
}

static Advice advise_on_name(Checker *checker, Identifier name, bool is_assigned) {
    Advice advice = {.help = guess_help(checker, name)};
    if (advice.help)
        return advice;
    if (strcmp(name.name, "f") == 0 &&
        strchr(token_lexicon.quotes, name.span.source->text[name.span.end]) &&
        name.span.end < name.span.source->size)
        return (Advice){TEMPLATE_HELP, {name.span, "$"}};
    if (strchr(name.name, '.'))
        return suggest_in_import(checker, name);
    IplSuggestion suggestion = nearest_name(checker, name.name);
    advice = suggest_advice(checker->arena, &suggestion, name.span);
    if (suggestion.best && !fits_use(checker, suggestion.best, name, is_assigned))
        advice.fix = (Fix){0};
    if (isupper((unsigned char)*name.name) && next_character(name) == '.')
        advice.help = scope_library_help(checker->program, advice.help);
    return advice;
}

// Returns the error if its cause is still to be guessed.
static Diagnostic *report_unknown(Checker *checker, Identifier name) {
    const char *help = variable_help(checker, name.name);
    if (!help) {
        bool may_be_enum = next_character(name) == '.' && isupper((unsigned char)*name.name) &&
                           !check_find_type(checker, name.name);
        Space space = may_be_enum ? SPACE_TYPES : SPACE_VALUES;
        return scope_report_unknown(checker->program, checker->file, space, name, "name");
    }
    diagnostics_error(checker->diagnostics, name.span, "unknown name `%s`",
                      span_excerpt(checker->arena, name.span))
        ->help = help;
    return NULL;
}

// After `const x` or `Point {`, the parser has surely misread the rest of the line.
static void report_unknown_name(Checker *checker, Identifier name) {
    Diagnostic *error = report_unknown(checker, name);
    if (!error)
        return;
    diagnostic_advise(error, advise_on_name(checker, name, false));
    const char *meant = error->fix.text ? error->fix.text : "";
    bool is_keyword = usual_keyword(name.name) || strcmp(meant, "procedure") == 0 ||
                      strcmp(meant, "schedule") == 0;
    if ((is_keyword && isalpha((unsigned char)next_character(name))) ||
        is_stray_at(checker, name) || labels_a_record(checker, name))
        diagnostics_mute_rest_of_line(checker->diagnostics, error);
}

void check_report_unknown_variable(Checker *checker, Identifier name) {
    Diagnostic *error = report_unknown(checker, name);
    if (!error)
        return;
    bool may_be_record =
        scope_members(checker->program, checker->file, SPACE_FIELDS, name.name)->count > 0;
    bool opens_block = previous_character(name) == '{' && !checker->body.function;
    if (!may_be_record || !opens_block)
        diagnostic_advise(error, advise_on_name(checker, name, true));
    if (error->help)
        return;
    error->help = may_be_record ? "`let` declares a new variable; where a statement could start, "
                                  "a record is written `({ ... })`"
                                : "`let` declares a new variable";
    if (may_be_record)
        diagnostics_mute_rest_of_line(checker->diagnostics, error);
}

// Uses of names.

// A function may read the top-level variables above it, yet be called from anywhere. So each use is
// noted, for check_initialisation_order. Passing a function counts as calling it.
static void note_use(Checker *checker, const Typed *name) {
    Symbol *symbol = name->symbol;
    Function *user = checker->body.function;
    if (!symbol->file)
        return;
    if (user && symbol->kind == SYMBOL_VARIABLE) {
        symbol->is_shared |= user->mark != MARK_TEST || checker->program->job->wants_tests;
        symbol->has_closed_type =
            symbol->has_closed_type || !term_is_open(checker->unifier, symbol->type);
        checker->body.reads_open_variable |= !symbol->has_closed_type;
    }
    if (user)
        VEC_PUSH(checker->arena, &symbol->users, &user->symbol);
    else if (symbol->kind == SYMBOL_FUNCTION || symbol->is_state)
        VEC_PUSH(checker->arena, &checker->mentions,
                 ((Mention){symbol, name->span, checker->top_level_variables.count}));
}

static Typed *infer_builtin(Checker *checker, Symbol *symbol, Span span) {
    if (builtin_changes_variable(symbol->builtin)) {
        diagnostics_error(checker->diagnostics, span,
                          "`%s` changes a variable, so it can stand only as a statement",
                          symbol->name)
            ->help =
            "it gives no value: do it first, or in a declared function, and then use the variable";
        return check_failure(checker, span);
    }
    Typed *node = typed_name(
        checker->arena,
        symbol->builtin->signature ? symbol : generics_find_builtin(checker, symbol), span);
    if (generics_is_name(node))
        generics_instantiate(checker, node);
    return node;
}

static bool has_data(const Members *cases) {
    for (size_t i = 0; i < cases->count; i++)
        if (cases->items[i]->type)
            return true;
    return false;
}

// A case hides a builtin, and the file's own case hides what an import brings. In a call, only one
// with data does.
static bool means_case(const Checker *checker, Meaning meaning, Name name, bool is_called) {
    const Symbol *symbol = meaning.target;
    if (symbol && ((!symbol->builtin && !meaning.is_imported) ||
                   (is_called && !has_data(cases_named(checker, name)))))
        return false;
    const Members *cases = cases_named(checker, name);
    return cases->count > 0 &&
           (!symbol || symbol->builtin || cases->items[0]->owner->file == checker->file);
}

// Someone who types just `exit` at a prompt wants to leave, and not to print a function.
static bool is_meant_as_command(const Checker *checker, Identifier name) {
    const Program *program = checker->program;
    return program->job->session && !program->job->only_inspects && prompt_command(name.name) &&
           program->items.count == 1 && program->items.items[0].syntax->kind == SYNTAX_NAME;
}

static Typed *reject_command(Checker *checker, Identifier name) {
    diagnostics_error(checker->diagnostics, name.span, "`%s` is a function", name.name)->help =
        prompt_command(name.name);
    return check_failure(checker, name.span);
}

void check_note_wanted_value(Checker *checker, Span span, Term *hint) {
    Site *site = index_site(checker->program, span);
    if (!site)
        return;
    site->wants_value = true;
    site->bars_procedures = !check_may_call_procedure(checker);
    site->expected = hint;
    for (size_t i = 0; i < checker->visible.count; i++)
        VEC_PUSH(checker->arena, &site->variables, checker->visible.items[i]->symbol);
}

void check_note_possible_base(Checker *checker, FieldSyntaxes fields) {
    if (fields.count > 0 && fields.items[0].value->kind == SYNTAX_ERROR)
        check_note_wanted_value(checker, fields.items[0].name.span, NULL);
}

Typed *infer_name(Checker *checker, Identifier name, Term *hint, bool is_called) {
    Meaning meaning = check_look_up(checker, name.name);
    Symbol *symbol = meaning.target;
    index_value(checker->program, checker->file, name, symbol);
    check_note_wanted_value(checker, name.span, hint);
    if (means_case(checker, meaning, name.name, is_called))
        return infer_enum_case(checker, name, hint);
    if (symbol && symbol->builtin && is_meant_as_command(checker, name))
        return reject_command(checker, name);
    if (!symbol && !checker->has_broken_enum)
        report_unknown_name(checker, name);
    scope_report_rival(checker->program, checker->file, name, meaning);
    if (!symbol || meaning.rival)
        return check_failure(checker, name.span);
    if (symbol->builtin)
        return infer_builtin(checker, symbol, name.span);
    if (symbol_is_procedure(symbol) && check_reject_procedure_use(checker, name, is_called))
        return check_failure(checker, name.span);
    if (symbol->function && symbol->function->mark == MARK_TEST)
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` is a test, so only `ipl test` can call it", symbol->name);
    Typed *node = typed_name(checker->arena, symbol, name.span);
    if (generics_is_name(node))
        generics_instantiate(checker, node);
    node->is_flexible = symbol->is_flexible;
    note_use(checker, node);
    return node;
}

// Marks each function that can reach `variable`, unless it can reach a later one.
static void mark_readers(Checker *checker, const Symbol *variable) {
    VEC(const Symbol *) pending = {0};
    VEC_PUSH(checker->arena, &pending, variable);
    while (pending.count > 0) {
        const Symbol *used = VEC_POP(&pending);
        for (size_t i = 0; i < used->users.count; i++) {
            Symbol *user = used->users.items[i];
            if (!user->latest_read) {
                user->latest_read = variable;
                VEC_PUSH(checker->arena, &pending, user);
            }
        }
    }
}

static void report_early_read(Checker *checker, const Mention *mention, const Symbol *variable) {
    Diagnostic *error = mention->symbol == variable
                            ? diagnostics_error(checker->diagnostics, mention->span,
                                                "`%s` has no value yet", mention->symbol->name)
                            : diagnostics_error(checker->diagnostics, mention->span,
                                                "`%s` could read `%s` before its `%s` has run",
                                                mention->symbol->name, variable->name,
                                                variable->is_state ? "internal" : "let");
    diagnostic_note(error, variable->span, "it gets its value here");
    error->help = variable->is_state
                      ? "outside functions and handlers, a block can be used only below its end"
                      : "move this below that `let`, or pass the value as an argument";
}

void check_initialisation_order(Checker *checker) {
    for (size_t i = checker->top_level_variables.count; i > 0; i--)
        mark_readers(checker, checker->top_level_variables.items[i - 1]);
    for (size_t i = 0; i < checker->mentions.count; i++) {
        const Mention *mention = &checker->mentions.items[i];
        const Symbol *symbol = mention->symbol;
        const Symbol *variable = symbol->is_state ? symbol : symbol->latest_read;
        if (variable && !symbol->is_earlier && variable->order >= mention->ready_count)
            report_early_read(checker, mention, variable);
    }
}
