// Says what a name stands for: its declaration in short, its doc comment and its place in FIX, and
// for the function in an open call its parameters.
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/query/manual.h"
#include "frontend/ipl/resolve/scope.h"
#include "frontend/parser.h"

enum {
    MAX_SHOWN_MEMBERS = 20
};

// Doc comments.

static bool has_line_breaks(const Source *source, uint32_t from, uint32_t to, size_t least) {
    size_t count = 0;
    for (uint32_t at = from; at < to && count < least; at++)
        count += source->text[at] == '\n';
    return count >= least;
}

static bool starts_its_line(Span span) {
    uint32_t at = span.start;
    while (at > 0 && (span.source->text[at - 1] == ' ' || span.source->text[at - 1] == '\t'))
        at--;
    return at == 0 || span.source->text[at - 1] == '\n';
}

// Takes off the markers, and in a block the stars that line its left edge.
static void add_comment(Text *text, Span comment) {
    const char *at = comment.source->text + comment.start;
    bool is_block = at[1] == '*';
    const char *end = comment.source->text + comment.end - (is_block ? strlen("*/") : 0);
    for (at += strlen("//"); at <= end;) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        const char *last = line_end = line_end ? line_end : end;
        at += strspn(at, is_block ? " \t*" : "/");
        at += *at == ' ';
        while (last > at && isspace((unsigned char)last[-1]))
            last--;
        if (text->size > 0 && (last > at || line_end < end || !is_block))
            text_add(text, "\n");
        text_add_bytes(text, at, last > at ? (size_t)(last - at) : 0);
        at = line_end + 1;
    }
}

// How many of the comments before a token belong to the end of the line before.
static size_t count_trailing(Comments comments) {
    size_t count = 0;
    while (count < comments.count &&
           (!starts_its_line(comments.items[count]) ||
            (count > 0 && comment_continues(comments.items[count - 1], comments.items[count]))))
        count++;
    return count;
}

// The comments that lead up to the token with no blank line, each on lines of its own.
static void add_comments_above(Text *text, const Token *token) {
    Comments comments = token->comments ? *token->comments : (Comments){0};
    size_t trailing_count = count_trailing(comments);
    size_t first = comments.count;
    for (uint32_t next = token->span.start; first > trailing_count;
         next = comments.items[--first].start) {
        Span comment = comments.items[first - 1];
        if (has_line_breaks(comment.source, comment.end, next, 2) ||
            comment.source->text[comment.start] == '#')
            break;
    }
    for (size_t i = first; i < comments.count; i++)
        add_comment(text, comments.items[i]);
}

static void add_comments_beside(Text *text, const Token *token) {
    do
        token++;
    while (token->kind != TOKEN_END && !token->starts_line);
    size_t count = token->comments ? count_trailing(*token->comments) : 0;
    for (size_t i = 0; i < count; i++)
        add_comment(text, token->comments->items[i]);
}

// Goes back over words such as `private function` and `@test`. Returns NULL if anything else is on
// the line before the name, as for a parameter.
static const Token *start_of_declaration(const Token *first, const Token *name) {
    const Token *token = name;
    while (token > first && !token->starts_line && (token[-1].name || token[-1].kind == TOKEN_AT))
        token--;
    if (token - first >= 2 && token[-2].kind == TOKEN_AT && token[-1].kind == TOKEN_NAME)
        token -= 2;
    return token == first || token->starts_line ? token : NULL;
}

// A member's comment is its own only if no other member goes before it on its line.
static const char *comment_at(Index *index, Span name, bool must_start_line) {
    const Token *token = index_token_at(index, name.source, name.start);
    const Token *start = start_of_declaration(index_token_at(index, name.source, 0), token);
    if (!start || (must_start_line && start != token))
        return NULL;
    Text text = {.arena = index->arena};
    add_comments_above(&text, start);
    if (text.size == 0)
        add_comments_beside(&text, token);
    return text.size > 0 ? text_string(&text) : NULL;
}

// A pick's comment comes before the dictionary's. XML has none, nor has a name that is only
// implied, such as `it`. In the bundled dictionaries a comment heads a whole group of fields.
static const char *doc_comment(Index *index, Referent referent, const char *name) {
    const Member *member = referent.kind == REFERENT_MEMBER ? referent.member : NULL;
    Span place = referent.definition;
    Span pick = member ? member->name.span : place;
    bool is_picked =
        pick.source != place.source || pick.end <= place.start || pick.start >= place.end;
    const Token *keyword = is_picked ? index_token_at(index, pick.source, pick.start) - 1 : NULL;
    const char *comment = keyword && span_spells(path_part_span(pick, NULL), name)
                              ? comment_at(index, keyword->span, true)
                              : NULL;
    if (comment || !span_spells(place, name) || (member && place.source->is_bundled))
        return comment;
    return comment_at(index, place, member != NULL);
}

// Signatures.

typedef struct {
    Text label;
    VEC(size_t) bounds; // Where each parameter starts and ends.
} Labeller;

// A type as it is written, since an alias says more than what it stands for.
static const char *written_type(Index *index, Span span) {
    return parser_quote_tokens(index->arena, index_token_at(index, span.source, span.start),
                               index_token_at(index, span.source, span.end));
}

static const char *inferred_type(Index *index, Term *type) {
    return type ? type_describe(index->arena, type) : "_";
}

static void add_generics(Text *text, Generics generics) {
    for (size_t i = 0; i < generics.count; i++)
        text_format(text, "%s%s%s", i == 0 ? "<" : ", ", generics.names[i].name,
                    i + 1 == generics.count ? ">" : "");
}

static Labeller start_label(Index *index, const char *name, Generics generics) {
    Labeller labeller = {.label.arena = index->arena};
    text_add(&labeller.label, name);
    add_generics(&labeller.label, generics);
    text_add(&labeller.label, "(");
    return labeller;
}

// Either the name or the type may be NULL.
static void add_parameter(Labeller *labeller, const char *name, const char *type) {
    Text *label = &labeller->label;
    text_add(label, labeller->bounds.count > 0 ? ", " : "");
    VEC_PUSH(label->arena, &labeller->bounds, label->size);
    text_format(label, "%s%s%s", name ? name : "", name && type ? " : " : "", type ? type : "");
    VEC_PUSH(label->arena, &labeller->bounds, label->size);
}

static Signature finish_label(Labeller *labeller, const char *result) {
    bool has_result = result && strcmp(result, "nothing") != 0;
    text_format(&labeller->label, ")%s%s", has_result ? " : " : "", has_result ? result : "");
    Signature signature = {.label = text_string(&labeller->label)};
    const size_t *bounds = labeller->bounds.items;
    for (size_t i = 0; i < labeller->bounds.count; i += 2)
        VEC_PUSH(labeller->label.arena, &signature.parameters,
                 ((Bytes){signature.label + bounds[i], bounds[i + 1] - bounds[i]}));
    return signature;
}

static Signature function_signature(Index *index, const Function *function) {
    Labeller labeller = start_label(index, function->symbol.name, function->generics);
    for (size_t i = 0; i < function->parameters.count; i++) {
        Parameter parameter = function->parameters.items[i];
        add_parameter(&labeller, parameter.name.name, written_type(index, parameter.type->span));
    }
    return finish_label(&labeller,
                        function->result ? written_type(index, function->result->span) : NULL);
}

// The names come from the manual. A builtin that changes a variable has no types to show.
static Signature builtin_signature(Index *index, const Symbol *symbol) {
    const ManualEntry *entry = manual_entry(index, symbol->name);
    const char *text = symbol->builtin->signature;
    Labeller labeller = start_label(index, symbol->name, (Generics){0});
    if (!text) {
        for (size_t i = 0; i < entry->parameters.count; i++)
            add_parameter(&labeller, entry->parameters.items[i], NULL);
        return finish_label(&labeller, NULL);
    }
    const TypeSyntax *type =
        syntax_parse_type(source_new(index->arena, symbol->name, text, strlen(text)),
                          index->program->names, index->program->diagnostics);
    for (size_t i = 0; i < type->function.parameters.count; i++)
        add_parameter(&labeller, i < entry->parameters.count ? entry->parameters.items[i] : NULL,
                      written_type(index, type->function.parameters.items[i]->span));
    return finish_label(&labeller, written_type(index, type->function.result->span));
}

static Signature signature_of_parts(Index *index, const char *name, Term *const *parts,
                                    size_t count, Term *result) {
    Labeller labeller = start_label(index, name, (Generics){0});
    for (size_t i = 0; i < count; i++)
        add_parameter(&labeller, NULL, inferred_type(index, parts[i]));
    return finish_label(&labeller, result ? inferred_type(index, result) : NULL);
}

static Signature case_signature(Index *index, const char *name, const Member *member) {
    const Term *data = term_resolve(member->type);
    return signature_of_parts(index, name, data->parts, data->count, NULL);
}

// Declarations.

static void add_symbol(Index *index, Text *text, const Symbol *symbol) {
    if (symbol->builtin) {
        for (const Symbol *form = symbol; form; form = form->overload)
            text_format(text, "%sfunction %s", form == symbol ? "" : "\n",
                        builtin_signature(index, form).label);
    } else if (symbol->function && symbol->function->is_invariant) {
        text_format(text, "invariant %s", symbol->name);
    } else if (symbol->function) {
        Mark mark = symbol->function->mark;
        text_format(text, "%s%s%s %s", syntax_mark_spellings[mark], mark != MARK_NONE ? " " : "",
                    symbol_is_procedure(symbol) ? "procedure" : "function",
                    function_signature(index, symbol->function).label);
    } else {
        text_format(text, "%s%s : %s", symbol->is_copy ? "" : "let ", symbol->name,
                    inferred_type(index, symbol->type));
    }
}

// A group's fields get their types only once the picks have replaced them with copies.
static const char *field_type(Index *index, const Member *field) {
    const Member *current = declaration_member(field->owner, field->name.name);
    if (field->type || (current && current->type))
        return inferred_type(index, field->type ? field->type : current->type);
    const TypeRef *content = ref_content(field->annotation);
    const char *name = content->kind == REF_NAME ? content->name.path : "_";
    name = content->kind == REF_DECLARED ? content->declaration->name.name : name;
    return arena_format(index->arena, "%s%s", name, content != field->annotation ? " option" : "");
}

static void add_member(Index *index, Text *text, const Member *member) {
    const char *name = member->name.name;
    if (member->owner->kind != DECLARED_ENUM)
        text_format(text, "%s : %s", name, field_type(index, member));
    else
        text_add(text, member->type ? case_signature(index, name, member).label : name);
}

static void add_declaration(Index *index, Text *text, const Declaration *declaration) {
    static const char *const keywords[] = {
        [DECLARED_ALIAS] = "alias",
        [DECLARED_ENUM] = "enum",
        [DECLARED_RECORD] = "record",
        [DECLARED_GROUP] = "declare repeating record",
        [DECLARED_MESSAGE] = "declare message",
        [DECLARED_PICKED] = "message",
        [DECLARED_ACTION] = "action",
        [DECLARED_STATE] = "internal",
    };
    text_format(text, "%s%s %s", declaration->is_outbound ? "outbound " : "",
                keywords[declaration->kind], declaration->name.name);
    add_generics(text, declaration->generics);
    if (declaration->kind == DECLARED_ALIAS) {
        text_format(text, " : %s", inferred_type(index, declaration->type));
        return;
    }
    Members members = declaration->members;
    text_add(text, " {");
    for (size_t i = 0; i < members.count && i < MAX_SHOWN_MEMBERS; i++) {
        text_add(text, "\n  ");
        add_member(index, text, members.items[i]);
    }
    if (members.count > MAX_SHOWN_MEMBERS)
        text_format(text, "\n  // and %zu more", members.count - MAX_SHOWN_MEMBERS);
    text_add(text, members.count > 0 ? "\n}" : "}");
}

static const char *code_of(Index *index, Referent referent) {
    Text text = {.arena = index->arena};
    const Symbol *symbol = referent.kind == REFERENT_VALUE ? referent.symbol : NULL;
    if (symbol ? symbol->is_private
               : referent.kind == REFERENT_TYPE && referent.declaration->is_private)
        text_add(&text, "private ");
    if (symbol && symbol->is_state && symbol->type && type_declaration(symbol->type)) {
        add_declaration(index, &text, type_declaration(symbol->type));
    } else if (symbol) {
        add_symbol(index, &text, symbol);
    } else if (referent.kind == REFERENT_TYPE) {
        add_declaration(index, &text, referent.declaration);
    } else if (referent.kind == REFERENT_MEMBER) {
        text_format(&text, "%s.", referent.member->owner->name.name);
        add_member(index, &text, referent.member);
    } else if (referent.kind == REFERENT_IMPORT) {
        const char *path = referent.file->source->path;
        text_add(&text, "import ");
        text_add_quoted(&text, IPL_NOTATION_LITERAL, path, strlen(path));
    } else {
        text_add(&text, span_excerpt(index->arena, referent.definition));
    }
    return text_string(&text);
}

static const char *remark_on(Index *index, Referent referent) {
    const Member *member = referent.kind == REFERENT_MEMBER ? referent.member : NULL;
    const Declaration *type =
        referent.kind == REFERENT_TYPE ? declaration_origin(referent.declaration) : NULL;
    if (member && member->tag)
        return arena_format(index->arena, "FIX %s %s",
                            member->owner->kind == DECLARED_ENUM ? "value" : "tag", member->tag);
    if (type && type->tag)
        return arena_format(index->arena, "FIX %s %s",
                            type->kind == DECLARED_MESSAGE ? "MsgType" : "tag", type->tag);
    return referent.kind == REFERENT_TYPE_PARAMETER ? "A type parameter" : NULL;
}

static const char *comment_on(Index *index, Referent referent) {
    const Symbol *symbol = referent.kind == REFERENT_VALUE ? referent.symbol : NULL;
    if (symbol && (symbol->builtin || (symbol->function && symbol->function->is_builtin)))
        return manual_entry(index, symbol->name)->text;
    if (symbol)
        return doc_comment(index, referent, symbol->name);
    if (referent.kind == REFERENT_MEMBER)
        return doc_comment(index, referent, referent.member->name.name);
    if (referent.kind == REFERENT_TYPE)
        return doc_comment(index, referent, declaration_origin(referent.declaration)->name.name);
    return NULL;
}

Description query_describe(Index *index, Referent referent) {
    return (Description){code_of(index, referent), comment_on(index, referent),
                         remark_on(index, referent)};
}

// Calls.

static void add_signatures(Index *index, OpenCall *call, const Use *callee) {
    Referent referent = callee->referent;
    const Symbol *symbol = referent.kind == REFERENT_VALUE ? referent.symbol : NULL;
    const Member *member = referent.kind == REFERENT_MEMBER ? referent.member : NULL;
    const char *name = span_excerpt(index->arena, callee->span);
    Term *type = member ? member->type : NULL;
    type = symbol ? symbol->type : type;
    if (symbol && symbol->builtin) {
        for (; symbol; symbol = symbol->overload)
            VEC_PUSH(index->arena, &call->signatures, builtin_signature(index, symbol));
    } else if (symbol && symbol->function) {
        VEC_PUSH(index->arena, &call->signatures, function_signature(index, symbol->function));
    } else if (member && type && member->owner->kind == DECLARED_ENUM) {
        VEC_PUSH(index->arena, &call->signatures, case_signature(index, name, member));
    } else if (type && term_is(type, FORM_FUNCTION)) {
        type = term_resolve(type);
        VEC_PUSH(index->arena, &call->signatures,
                 signature_of_parts(index, name, type->parts, type->count - 1,
                                    type->parts[type->count - 1]));
    }
}

OpenCall query_call(Index *index) {
    OpenCall call = {0};
    Span callee = index->call ? syntax_unbracketed(index->call->call.callee)->span : (Span){0};
    const Use *use = index->call ? query_use_at(index, callee.source, callee.end) : NULL;
    if (!use)
        return call;
    add_signatures(index, &call, use);
    call.comment = comment_on(index, use->referent);
    Syntaxes arguments = index->call->call.arguments;
    for (size_t i = 0; i < arguments.count; i++) {
        const Token *after = index_token_at(index, callee.source, arguments.items[i]->span.end);
        call.argument += after->kind == TOKEN_COMMA && after->span.end <= index->cursor;
    }
    call.argument_count = call.argument < arguments.count ? arguments.count : call.argument + 1;
    return call;
}
