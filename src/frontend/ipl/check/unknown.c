// The error for a name that means nothing, with a guess at what was meant.
#include <ctype.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/check/checker.h"

static const char *look_up(const char *const table[][2], size_t count, Name name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, table[i][0]) == 0)
            return table[i][1];
    return NULL;
}

// What other languages call some of the builtins and operators.
static const char *usual_meaning(Name name) {
    static const char *const meanings[][2] = {
        {"length", "len"},  {"size", "len"},     {"head", "hd"},     {"tail", "tl"},
        {"append", "app"},  {"concat", "app"},   {"cons", "add"},    {"reverse", "rev"},
        {"reduce", "fold"}, {"any", "exists"},   {"all", "forall"},  {"println", "print"},
        {"True", "true"},   {"False", "false"},  {"null", "None"},   {"none", "None"},
        {"some", "Some"},   {"not", "!"},        {"and", "&&"},      {"or", "||"},
        {"mod", "%"},       {"str", "toString"}, {"sorted", "sort"},
    };
    return look_up(meanings, COUNT_OF(meanings), name);
}

// What takes the place of another language's keyword.
static const char *usual_keyword(Name name) {
    static const char *const keywords[][2] = {
        {"var", "let"},      {"const", "let"},     {"def", "function"}, {"fn", "function"},
        {"fun", "function"}, {"func", "function"}, {"elif", "else if"}, {"elsif", "else if"},
        {"match", "case"},   {"struct", "record"},
    };
    return look_up(keywords, COUNT_OF(keywords), name);
}

static const char *prompt_command(Name name) {
    static const char *const commands[][2] = {{"help", "type `:help` for help"},
                                              {"exit", "type `:quit` or Ctrl-D to leave"},
                                              {"quit", "type `:quit` or Ctrl-D to leave"}};
    return look_up(commands, COUNT_OF(commands), name);
}

static bool is_declared_below(const Checker *checker, const Binder *name) {
    for (size_t i = 0; i < checker->program->top->children.count; i++) {
        const Node *statement = child(checker->program->top, i);
        if (statement->kind == NODE_LET && statement->name.name == name->name &&
            statement->span.start > name->span.start)
            return true;
    }
    return false;
}

static const char *suggest_name(Checker *checker, Name name) {
    const char *keyword = usual_keyword(name);
    IplSuggestion suggestion = {.typed = name, .best = keyword ? keyword : usual_meaning(name)};
    for (size_t i = checker->visible.count; i > 0; i--)
        if (!strchr(checker->visible.items[i - 1]->name, '.'))
            ipl_suggest_consider(&suggestion, checker->visible.items[i - 1]->name);
    suggest_keys(&suggestion, &checker->cases);
    for (TokenKind kind = TOKEN_LET; kind < TOKEN_COUNT; kind++)
        if (strlen(token_spellings[kind]) > 3)
            ipl_suggest_consider(&suggestion, token_spellings[kind]);
    return suggest_help(checker->arena, &suggestion);
}

// The first character after the name on its line, spaces aside.
static char next_character(const Binder *name) {
    const char *rest = name->span.source->text + name->span.end;
    return rest[strspn(rest, " \t")];
}

static bool follows_brace(const Binder *name) {
    const char *text = name->span.source->text;
    uint32_t at = name->span.start;
    while (at > 0 && text[at - 1] == ' ')
        at--;
    return at > 0 && text[at - 1] == '{';
}

static bool labels_a_record(Checker *checker, const Binder *name) {
    return find_type(checker, name) && next_character(name) == '{';
}

static const char *protocol_help(const Checker *checker, Name name) {
    const Traits *traits =
        checker->input.function ? checker->input.function->declaration->traits : NULL;
    if (traits && name == traits->withheld)
        return "the `missingfield` arm runs without the message, which is incomplete";
    if (traits && traits->role == ROLE_FORMULA &&
        (strcmp(name, "it") == 0 || strcmp(name, "this") == 0))
        return "`valid when` sees `it` and `this`, `validate` sees `this`, and a default sees "
               "neither";
    return NULL;
}

static const char *unknown_name_help(Checker *checker, const Binder *name) {
    if (protocol_help(checker, name->name))
        return protocol_help(checker, name->name);
    if (name->name == checker->input.being_declared)
        return "a `let` cannot use its own name: it takes no `in`, and only a `function` can recur";
    if (is_declared_below(checker, name))
        return "it is declared further down; move its `let` above this line";
    if (labels_a_record(checker, name))
        return "a record is written without its type's name, as `{ x = 1; y = 2; }`";
    if (find_type(checker, name))
        return "this is the name of a type, not of a value";
    if (checker->program->job->session && prompt_command(name->name))
        return prompt_command(name->name);
    if (strcmp(name->name, "continue") == 0)
        return "there is no `continue`; put the rest of the loop's body in an `if`";
    const char *help = suggest_name(checker, name->name);
    bool may_be_enum = isupper((unsigned char)*name->name) && next_character(name) == '.';
    return may_be_enum ? with_library_help(checker->program, help) : help;
}

static Diagnostic *report(Checker *checker, const Binder *name) {
    return diagnostics_error(checker->diagnostics, name->span, "unknown name `%s`",
                             span_excerpt(checker->arena, name->span));
}

// After `const x` or `Point {`, the parser has surely misread the rest of the line.
void report_unknown_name(Checker *checker, const Binder *name) {
    Diagnostic *error = report(checker, name);
    if (diagnostics_are_full(checker->diagnostics))
        return;
    error->help = unknown_name_help(checker, name);
    bool is_keyword = usual_keyword(name->name) && isalpha((unsigned char)next_character(name));
    if (is_keyword || labels_a_record(checker, name))
        diagnostics_mute_rest_of_line(checker->diagnostics, error);
}

void report_unknown_variable(Checker *checker, const Binder *name) {
    Diagnostic *error = report(checker, name);
    if (diagnostics_are_full(checker->diagnostics))
        return;
    bool may_be_record = map_get(&checker->fields, name->name);
    bool opens_block = follows_brace(name) && !checker->input.function;
    error->help = may_be_record && opens_block ? NULL : unknown_name_help(checker, name);
    if (error->help)
        return;
    error->help = may_be_record ? "`let` declares a new variable; where a statement could start, "
                                  "a record is written `({ ... })`"
                                : "`let` declares a new variable";
    if (may_be_record)
        diagnostics_mute_rest_of_line(checker->diagnostics, error);
}
