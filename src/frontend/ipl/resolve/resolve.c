// Turns each file's top level into items, declarations and symbols, and binds their names in that
// file's scope. Nothing here looks a name up, so the files can be taken in any order.
#include "frontend/ipl/resolve/resolve.h"

#include <assert.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/query/index.h"
#include "frontend/ipl/resolve/files.h"

bool resolve_reject_reserved(const Program *program, Identifier name) {
    static const char *const reserved[] = {"int", "string", "bool",   "list",   "add",
                                           "app", "hd",     "tl",     "take",   "delete",
                                           "len", "map",    "filter", "forall", "exists"};
    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        if (!name_is(name.name, reserved[i]))
            continue;
        diagnostics_error(program->diagnostics, name.span,
                          "`%s` is reserved, and cannot be declared", name.name)
            ->help = "choose another name";
        return true;
    }
    return false;
}

void resolve_report_duplicate(const Program *program, Identifier name, Span first) {
    const char *what =
        arena_format(program->arena, "`%s`", span_excerpt(program->arena, name.span));
    diagnostics_duplicate(program->diagnostics, name.span, first, what);
}

Function *resolve_new_function(const Program *program, FunctionKind kind, File *file,
                               Identifier name, const Syntax *body) {
    Function *function = ARENA_NEW(program->arena, Function);
    function->kind = kind;
    function->symbol = (Symbol){SYMBOL_FUNCTION, name.name, name.span, file, .function = function};
    function->body = body;
    return function;
}

void resolve_add_parameter(const Program *program, Function *function, Binder parameter) {
    TypeRef *type = ref_of_syntax(program->arena, function->symbol.file, parameter.type);
    VEC_PUSH(program->arena, &function->parameters, ((Parameter){parameter.name, type}));
}

static Function *new_formula(const Program *program, File *file, const Syntax *value) {
    Identifier name = {.span = syntax_unbracketed(value)->span};
    return resolve_new_function(program, FUNCTION_FORMULA, file, name, value);
}

static Function *new_reason(const Program *program, File *file, const Syntax *value) {
    const Syntax *text = syntax_unbracketed(value);
    if (text->kind == SYNTAX_TEMPLATE && text->items.count == 1)
        text = text->items.items[0];
    if (text->kind == SYNTAX_STRING && text->string.size == 0)
        diagnostics_error(program->diagnostics, value->span, "a reason cannot be empty")->help =
            "FIX cannot carry an empty field; without `because`, the reason quotes the condition";
    return new_formula(program, file, value);
}

void resolve_conditions(const Program *program, File *file, Declaration *record,
                        const MemberSyntax *syntax) {
    for (size_t i = 0; i < syntax->rules.count; i++) {
        RuleSyntax rule = syntax->rules.items[i];
        if (rule.is_default)
            continue;
        Condition condition = {syntax->name, rule.keyword, rule.text,
                               new_formula(program, file, rule.value),
                               rule.reason ? new_reason(program, file, rule.reason) : NULL};
        VEC_PUSH(program->arena, &record->conditions, condition);
    }
}

// A default may be written with `Some`, as the optional field's own type would have it.
static void set_default(const Program *program, File *file, Member *member, const Syntax *value) {
    bool holds_option = member->annotation && ref_is(ref_content(member->annotation), FORM_OPTION);
    value = syntax_unbracketed(value);
    if (value->kind == SYNTAX_SOME && !holds_option)
        value = value->operand;
    member->fallback = new_formula(program, file, value);
    member->is_flexible = true;
}

Member resolve_member(const Program *program, const Item *owner, const MemberSyntax *syntax) {
    Member member = {syntax->name, .tag = syntax->tag, .initial = syntax->initial,
                     .is_flexible = syntax->presence == PRESENCE_EITHER};
    if (syntax->type)
        member.annotation = ref_of_syntax(program->arena, owner->file, syntax->type);
    else if (syntax->data.count > 0)
        member.annotation =
            ref_of_tuple(program->arena, owner->file, syntax->name.span, syntax->data);
    if (syntax->type && syntax->presence == PRESENCE_OPTIONAL)
        member.annotation = ref_wrap(program->arena, FORM_OPTION, member.annotation);
    for (size_t i = 0; i < syntax->rules.count; i++)
        if (syntax->rules.items[i].is_default && syntax_takes_default(owner->syntax->kind, syntax))
            set_default(program, owner->file, &member, syntax->rules.items[i].value);
    if (member.fallback && member.annotation)
        member.annotation = ref_content(member.annotation);
    return member;
}

void resolve_add_member(const Program *program, Declaration *owner, Member member) {
    const Member *earlier = declaration_member(owner, member.name.name);
    if (earlier)
        resolve_report_duplicate(program, member.name, earlier->name.span);
    else
        index_new_member(program, member.name.span, NULL,
                         declaration_add_member(program->arena, owner, member));
}

static Generics declare_generics(const Program *program, const Syntax *owner) {
    Identifiers names =
        owner->type_parameters && !owner->is_broken ? *owner->type_parameters : (Identifiers){0};
    Generics generics = {names.items, ARENA_ARRAY(program->arena, Term *, names.count),
                         .count = names.count};
    for (size_t i = 0; i < names.count; i++) {
        Identifier name = names.items[i];
        Term *earlier = map_get(&generics.by_name, name.name);
        if (earlier)
            resolve_report_duplicate(program, name,
                                     names.items[type_of_simple(earlier)->index].span);
        else if (type_is_primitive_name(name.name))
            diagnostics_error(program->diagnostics, name.span, "`%s` is already a built-in type",
                              name.name)
                ->help = "a type parameter has a new name, such as `T`";
        generics.types[i] = types_new_parameter(program->types, name.name, i);
        map_put(program->arena, &generics.by_name, name.name, generics.types[i]);
        index_type_parameter(program, name, &generics);
    }
    return generics;
}

static Declaration *declare_type(const Program *program, Item *item, DeclarationKind kind,
                                 Identifier name) {
    Declaration *declaration = declaration_new(program->arena, kind, item->file, name);
    declaration->generics = declare_generics(program, item->syntax);
    declaration->is_broken = item->syntax->is_broken;
    declaration->is_private = item->syntax->is_private;
    VEC_PUSH(program->arena, &item->file->declarations, declaration);
    return item->declaration = declaration;
}

static void declare_with_members(const Program *program, Item *item, DeclarationKind kind) {
    const Syntax *syntax = item->syntax;
    Declaration *declaration = declare_type(program, item, kind, syntax->body.name);
    declaration->tag = syntax->body.tag;
    declaration->encoding = item->encoding;
    for (size_t i = 0; i < syntax->body.members.count && !syntax->is_broken; i++) {
        const MemberSyntax *member = syntax->body.members.items[i];
        if (member->kind == MEMBER_CASE || member->kind == MEMBER_FIELD)
            resolve_add_member(program, declaration, resolve_member(program, item, member));
        if (declaration->generics.count > 0 && member->rules.count > 0)
            diagnostics_error(program->diagnostics, member->rules.items[0].keyword,
                              "a generic type cannot have conditions");
        else if (kind != DECLARED_ENUM)
            resolve_conditions(program, item->file, declaration, member);
    }
}

static void declare_alias(const Program *program, Item *item) {
    Binder alias = item->syntax->alias;
    declare_type(program, item, DECLARED_ALIAS, alias.name)->meaning =
        item->syntax->is_broken ? ref_new(program->arena, REF_ERROR, alias.name.span)
                                : ref_of_syntax(program->arena, item->file, alias.type);
}

Function *resolve_function(const Program *program, File *file, const Syntax *syntax) {
    assert(syntax->kind == SYNTAX_FUNCTION);
    FunctionKind kind = syntax->is_procedure ? FUNCTION_PROCEDURE : FUNCTION_DECLARED;
    Function *function =
        resolve_new_function(program, kind, file, syntax->function.name, syntax->function.body);
    if (syntax->is_broken)
        return function;
    function->mark = syntax->mark;
    function->generics = declare_generics(program, syntax);
    for (size_t i = 0; i < syntax->function.parameters.count; i++)
        resolve_add_parameter(program, function, syntax->function.parameters.items[i]);
    if (syntax->function.result)
        function->result = ref_of_syntax(program->arena, file, syntax->function.result);
    return function;
}

static void declare_variable(const Program *program, Item *item, Identifier name) {
    bool is_state = item->syntax->kind == SYNTAX_INTERNAL;
    item->symbol = ARENA_NEW(program->arena, Symbol);
    *item->symbol = (Symbol){SYMBOL_VARIABLE,
                             name.name,
                             name.span,
                             item->file,
                             .is_state = is_state,
                             .is_shared = is_state,
                             .is_assigned = is_state};
}

static void declare(const Program *program, Item *item) {
    const Syntax *syntax = item->syntax;
    switch (syntax->kind) {
    case SYNTAX_ENUM:
        declare_with_members(program, item, DECLARED_ENUM);
        break;
    case SYNTAX_RECORD_TYPE:
        declare_with_members(program, item, DECLARED_RECORD);
        break;
    case SYNTAX_DECLARE_GROUP:
        declare_with_members(program, item, DECLARED_GROUP);
        break;
    case SYNTAX_DECLARE_MESSAGE:
        item->file->is_dictionary = true;
        declare_with_members(program, item, DECLARED_MESSAGE);
        break;
    case SYNTAX_ACTION:
        declare_with_members(program, item, DECLARED_ACTION);
        break;
    case SYNTAX_ALIAS:
        declare_alias(program, item);
        break;
    case SYNTAX_FUNCTION:
        if (syntax->function.name.name)
            item->symbol = &resolve_function(program, item->file, syntax)->symbol;
        break;
    case SYNTAX_LET:
        if (syntax->let.variable.name.name)
            declare_variable(program, item, syntax->let.variable.name);
        break;
    case SYNTAX_INTERNAL:
        declare_variable(program, item, syntax->body.name);
        break;
    case SYNTAX_INVARIANT:
        if (syntax->is_private)
            diagnostics_error(program->diagnostics, syntax->function.name.span,
                              "an invariant holds for the whole model, so it cannot be private");
        break;
    default:
        if (syntax->is_private && syntax->kind != SYNTAX_IMPORT &&
            syntax->kind != SYNTAX_MESSAGE_PICKS)
            diagnostics_error(program->diagnostics, syntax->span,
                              "this declares no name, so it cannot be private");
    }
}

static void report_unknown_attribute(const Program *program, Identifier name) {
    static const char *const known[] = {"encoding", "beginString", "precedence", "title",
                                        "description"};
    IplSuggestion suggestion = {.typed = name.name};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (!name_is(name.name, known[i]))
            ipl_suggest_consider(&suggestion, known[i]);
    Diagnostic *warning =
        diagnostics_warning(program->diagnostics, name.span, "`@%s` has no effect", name.name);
    warning->help = "the attributes are `@encoding`, `@beginString`, `@precedence: low`, `@title` "
                    "and `@description`";
    warning->fix = suggest_advice(program->arena, &suggestion, name.span).fix;
}

// It holds for the rest of the file. A library uses it to add names that its users may have
// already.
static bool lowers_precedence(const AttributeSyntax *attribute) {
    return name_is(attribute->name.name, "precedence") && name_is(attribute->value, "low");
}

// Returns what it says about the encoding of the next declaration.
static Encoding read_attribute(const Program *program, File *file,
                               const AttributeSyntax *attribute) {
    Name name = attribute->name.name;
    if (strcmp(name, "beginString") == 0) {
        file->begin_string = attribute->value;
        file->is_dictionary = true;
    } else if (strcmp(name, "encoding") != 0 && !token_starts_remark(name) &&
               !lowers_precedence(attribute)) {
        report_unknown_attribute(program, attribute->name);
    }
    return encoding_of_attribute(attribute);
}

// Only within the braces does `char` turn a set back into one value.
static void read_inner_attributes(Item *item) {
    const Syntax *syntax = item->syntax;
    bool is_about_enum = syntax->kind == SYNTAX_ENUM || syntax->kind == SYNTAX_EXTEND_ENUM ||
                         syntax->kind == SYNTAX_USING;
    for (size_t i = 0; is_about_enum && !syntax->is_broken && i < syntax->body.members.count; i++) {
        const MemberSyntax *member = syntax->body.members.items[i];
        if (member->kind != MEMBER_ATTRIBUTE)
            continue;
        Encoding stated = encoding_of_attribute(&member->attribute);
        stated.takes_one =
            stated.codes != CODES_UNSTATED && strcmp(member->attribute.value, "char") == 0;
        encoding_amend(&item->encoding, stated);
    }
}

// Without such a declaration, no one can tell which messages and fields exist.
static bool shapes_dictionary(SyntaxKind kind) {
    return kind == SYNTAX_DECLARE_MESSAGE || kind == SYNTAX_DECLARE_GROUP ||
           kind == SYNTAX_GROUP_PICKS || kind == SYNTAX_EXTEND_ENUM ||
           kind == SYNTAX_EXTEND_MESSAGE || kind == SYNTAX_EXTEND_RECORD || kind == SYNTAX_USING ||
           kind == SYNTAX_OVERRIDES;
}

static void add_parts(Program *program, const Item *let) {
    Identifiers names = {0};
    syntax_list_names(program->arena, let->syntax->let.variable.pattern, &names);
    for (size_t i = 0; i < names.count; i++) {
        Item part = {let->syntax, let->file, .is_part = true};
        declare_variable(program, &part, names.items[i]);
        VEC_PUSH(program->arena, &program->items, part);
    }
}

static void add_items(Program *program, File *file) {
    Encoding stated = {0};
    bool gives_way = false;
    for (size_t i = 0; i < file->syntax.items.count; i++) {
        const Syntax *syntax = file->syntax.items.items[i];
        if (syntax->kind == SYNTAX_ATTRIBUTE && !syntax->is_broken) {
            encoding_amend(&stated, read_attribute(program, file, &syntax->attribute));
            gives_way |= lowers_precedence(&syntax->attribute);
        }
        program->is_stopped |= syntax->is_broken && shapes_dictionary(syntax->kind);
        if (syntax->kind == SYNTAX_ATTRIBUTE || program->is_stopped)
            continue;
        Item item = {syntax, file, .encoding = stated};
        stated = (Encoding){0};
        read_inner_attributes(&item);
        declare(program, &item);
        if (item.declaration)
            item.declaration->gives_way = gives_way;
        VEC_PUSH(program->arena, &program->items, item);
        if (syntax->kind == SYNTAX_LET && syntax->let.variable.pattern)
            add_parts(program, &item);
    }
    for (size_t i = 0; i < file->declarations.count; i++)
        VEC_PUSH(program->arena, &program->declarations, file->declarations.items[i]);
}

// A `let` may hide anything above it, but a function or a block of state is declared only once.
static void bind_symbol(const Program *program, const Item *item) {
    Symbol *symbol = item->symbol;
    Identifier name = {symbol->name, symbol->span};
    symbol->replaced = scope_own(item->file, SPACE_VALUES, symbol->name);
    symbol->is_private = item->syntax->is_private;
    symbol->is_faulty = resolve_reject_reserved(program, name) || item->syntax->is_broken;
    if (symbol->replaced && item->syntax->kind != SYNTAX_LET) {
        resolve_report_duplicate(program, name, symbol->replaced->span);
        symbol->is_faulty = true;
    }
    scope_bind(program, item->file, SPACE_VALUES, symbol->name,
               (Binding){symbol, symbol->span, .is_private = symbol->is_private});
}

// Functions and the state are known throughout their file, so they go before any `let`.
static void bind_symbols(const Program *program) {
    static const SyntaxKind kinds[] = {SYNTAX_FUNCTION, SYNTAX_INTERNAL, SYNTAX_LET};
    for (size_t round = 0; round < COUNT_OF(kinds); round++)
        for (size_t i = 0; i < program->items.count; i++)
            if (program->items.items[i].symbol &&
                program->items.items[i].syntax->kind == kinds[round])
                bind_symbol(program, &program->items.items[i]);
}

static Space space_of(const Declaration *declaration) {
    return declaration->kind == DECLARED_MESSAGE ? SPACE_MESSAGES : SPACE_TYPES;
}

static bool bind_if_free(const Program *program, Declaration *declaration, Name name) {
    if (scope_own(declaration->file, space_of(declaration), name) || type_is_primitive_name(name))
        return false;
    Precedence precedence = declaration->gives_way ? PRECEDENCE_LOW : PRECEDENCE_DECLARED;
    scope_bind(program, declaration->file, space_of(declaration), name,
               (Binding){declaration, declaration->name.span, precedence,
                         .is_private = declaration->is_private});
    return true;
}

// Returns whether the declaration now has its name. XML may use one twice, and the first has it.
static bool bind_type(const Program *program, Declaration *declaration) {
    Identifier name = declaration->name;
    const Declaration *earlier = scope_own(declaration->file, space_of(declaration), name.name);
    bool is_xml = !declaration->file->syntax.tokens;
    if (!is_xml && resolve_reject_reserved(program, name))
        return false;
    if (!is_xml && earlier)
        resolve_report_duplicate(program, name, earlier->name.span);
    else if (!is_xml && type_is_primitive_name(name.name))
        diagnostics_error(program->diagnostics, name.span, "`%s` is already a built-in type",
                          name.name);
    return bind_if_free(program, declaration, name.name);
}

static void merge_case(const Program *program, Declaration *owner, Member *member) {
    if (declaration_member(owner, member->name.name))
        return;
    if (map_get(&owner->members_by_tag, member_tag(member)))
        VEC_PUSH(program->arena, &owner->synonyms, member);
    else
        declaration_add_member(program->arena, owner, *member);
}

static bool name_one_built_in(const Program *program, const TypeRef *left, const TypeRef *right) {
    return left->kind == REF_NAME && right->kind == REF_NAME &&
           left->name.path == right->name.path &&
           types_find_built_in(program->types, left->name.path);
}

static bool can_merge(const Declaration *declaration) {
    return !declaration->is_broken && !declaration->has_data && declaration->generics.count == 0;
}

// The later one becomes an alias of the earlier, so whatever the model changes, it changes in both.
static void merge(const Program *program, Declaration *earlier, Declaration *later) {
    assert(earlier->file->is_dictionary && later->file->is_dictionary);
    if (earlier->kind != later->kind || !can_merge(earlier) || !can_merge(later))
        return;
    if (later->kind == DECLARED_ENUM) {
        Members cases = declaration_take_members(later);
        for (size_t i = 0; i < cases.count; i++)
            merge_case(program, earlier, cases.items[i]);
        earlier->encoding.takes_several |= later->encoding.takes_several;
    } else if (later->kind != DECLARED_ALIAS ||
               !name_one_built_in(program, earlier->meaning, later->meaning)) {
        return;
    }
    later->kind = DECLARED_ALIAS;
    later->meaning = &earlier->self;
    later->is_merged = true;
}

// `tiers` have the first type of each name in any imported dictionary. Those of low precedence are
// kept apart, since merging with one would change a type that it is to give way to.
static void bind_types(const Program *program, const File *file, Map tiers[2]) {
    for (size_t i = 0; i < file->declarations.count; i++) {
        Declaration *declaration = file->declarations.items[i];
        if (!bind_type(program, declaration) || !file->is_dictionary || !file_is_imported(file) ||
            declaration->is_private || space_of(declaration) != SPACE_TYPES)
            continue;
        Map *shared = &tiers[declaration->gives_way];
        Declaration *earlier = map_get(shared, declaration->name.name);
        if (earlier)
            merge(program, earlier, declaration);
        else
            map_put(program->arena, shared, declaration->name.name, declaration);
    }
    // QuickFIX's groups have names such as `Allocation.NoAllocs`, and go by their last parts too.
    for (size_t i = 0; i < file->declarations.count; i++) {
        Declaration *declaration = file->declarations.items[i];
        if (strchr(declaration->name.name, '.'))
            bind_if_free(program, declaration, path_last(program, declaration->name.name));
    }
}

void resolve_program(Program *program) {
    Files in_order = resolve_load_files(program);
    for (size_t i = 0; i < in_order.count && !program->is_stopped; i++)
        add_items(program, in_order.items[i]);
    if (program->is_stopped)
        return;
    bind_symbols(program);
    Map tiers[2] = {0};
    for (size_t i = 0; i < program->files.count; i++)
        bind_types(program, program->files.items[i], tiers);
}
