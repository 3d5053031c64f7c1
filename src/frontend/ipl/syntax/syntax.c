// Questions about the syntax tree that several phases ask.
#include "frontend/ipl/syntax/syntax.h"

#include <assert.h>
#include <string.h>

#include "frontend/parser.h"

const char *const syntax_mark_spellings[MARK_COUNT] = {"", "@test", "@property"};

typedef enum {
    CLASS_EXPRESSION,
    CLASS_STATEMENT,
    CLASS_DECLARATION,
} SyntaxClass;

static const SyntaxClass classes[SYNTAX_KIND_COUNT] = {
    [SYNTAX_BREAK] = CLASS_STATEMENT,
    [SYNTAX_CONTINUE] = CLASS_STATEMENT,
    [SYNTAX_BLOCK] = CLASS_STATEMENT,
    [SYNTAX_LET] = CLASS_STATEMENT,
    [SYNTAX_ASSIGN] = CLASS_STATEMENT,
    [SYNTAX_RETURN] = CLASS_STATEMENT,
    [SYNTAX_WHILE] = CLASS_STATEMENT,
    [SYNTAX_FOR] = CLASS_STATEMENT,
    [SYNTAX_SEND] = CLASS_STATEMENT,
    [SYNTAX_SCHEDULE] = CLASS_STATEMENT,
    [SYNTAX_FUNCTION] = CLASS_DECLARATION,
    [SYNTAX_RECEIVE] = CLASS_DECLARATION,
    [SYNTAX_INVARIANT] = CLASS_DECLARATION,
    [SYNTAX_REJECT] = CLASS_DECLARATION,
    [SYNTAX_ALIAS] = CLASS_DECLARATION,
    [SYNTAX_IMPORT] = CLASS_DECLARATION,
    [SYNTAX_ATTRIBUTE] = CLASS_DECLARATION,
    [SYNTAX_FLOWS] = CLASS_DECLARATION,
    [SYNTAX_PACKS] = CLASS_DECLARATION,
    [SYNTAX_ENUM] = CLASS_DECLARATION,
    [SYNTAX_RECORD_TYPE] = CLASS_DECLARATION,
    [SYNTAX_DECLARE_MESSAGE] = CLASS_DECLARATION,
    [SYNTAX_DECLARE_GROUP] = CLASS_DECLARATION,
    [SYNTAX_ACTION] = CLASS_DECLARATION,
    [SYNTAX_INTERNAL] = CLASS_DECLARATION,
    [SYNTAX_MESSAGE_PICKS] = CLASS_DECLARATION,
    [SYNTAX_GROUP_PICKS] = CLASS_DECLARATION,
    [SYNTAX_EXTEND_ENUM] = CLASS_DECLARATION,
    [SYNTAX_EXTEND_MESSAGE] = CLASS_DECLARATION,
    [SYNTAX_EXTEND_RECORD] = CLASS_DECLARATION,
    [SYNTAX_USING] = CLASS_DECLARATION,
    [SYNTAX_OVERRIDES] = CLASS_DECLARATION,
};

const Token *syntax_token_at(const SyntaxFile *file, uint32_t offset) {
    size_t low = 0;
    size_t high = file->token_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (file->tokens[middle].span.end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return file->tokens + low;
}

const char *syntax_quote(Arena *arena, const SyntaxFile *file, Span span) {
    return parser_quote_tokens(arena, syntax_token_at(file, span.start),
                               syntax_token_at(file, span.end));
}

Span syntax_whole_span(const SyntaxFile *file, const Syntax *item) {
    int words = (item->is_private ? 1 : 0) + (item->mark != MARK_NONE ? 2 : 0);
    return span_join(syntax_token_at(file, item->span.start)[-words].span, item->span);
}

bool syntax_is_expression(const Syntax *node) {
    return classes[node->kind] == CLASS_EXPRESSION;
}

bool syntax_is_declaration(const Syntax *node) {
    return classes[node->kind] == CLASS_DECLARATION;
}

const Syntax *syntax_unbracketed(const Syntax *node) {
    while (node->kind == SYNTAX_BRACKETS && !node->is_broken)
        node = node->operand;
    return node;
}

const TypeSyntax *syntax_unbracketed_type(const TypeSyntax *type) {
    while (type->kind == TYPE_SYNTAX_BRACKETS)
        type = type->item;
    return type;
}

const PatternSyntax *syntax_unbracketed_pattern(const PatternSyntax *pattern) {
    while (pattern->kind == PATTERN_SYNTAX_BRACKETS)
        pattern = pattern->parts.items[0];
    return pattern;
}

const Syntax *syntax_result(const Syntax *block) {
    assert(block->kind == SYNTAX_BLOCK);
    for (size_t i = 0; i + 1 < block->items.count; i++)
        if (block->items.items[i]->kind != SYNTAX_LET)
            return NULL;
    return block->items.count > 1 && syntax_is_expression(VEC_LAST(&block->items))
               ? VEC_LAST(&block->items)
               : NULL;
}

static bool is_plain_name(const PatternSyntax *pattern) {
    return pattern->kind == PATTERN_SYNTAX_NAME && pattern->name.name &&
           !strchr(pattern->name.name, '.');
}

bool syntax_only_unwraps(const Syntax *match) {
    assert(match->kind == SYNTAX_CASE);
    size_t some_count = 0;
    size_t none_count = 0;
    for (size_t i = 0; i < match->match.arms.count && i < 2; i++) {
        const ArmSyntax *arm = &match->match.arms.items[i];
        const PatternSyntax *pattern = arm->patterns.items[0];
        if (arm->guard || arm->patterns.count > 1)
            return false;
        some_count +=
            pattern->kind == PATTERN_SYNTAX_SOME && is_plain_name(pattern->parts.items[0]);
        none_count += pattern->kind == PATTERN_SYNTAX_NONE;
    }
    return some_count == 1 && some_count + none_count == match->match.arms.count;
}

static bool arm_has_pattern(const ArmSyntax *arm, PatternSyntaxKind kind) {
    for (size_t i = 0; i < arm->patterns.count; i++)
        if (syntax_unbracketed_pattern(arm->patterns.items[i])->kind == kind)
            return true;
    return false;
}

bool syntax_has_pattern(const Syntax *match, PatternSyntaxKind kind) {
    assert(match->kind == SYNTAX_CASE);
    for (size_t i = 0; i < match->match.arms.count; i++)
        if (arm_has_pattern(&match->match.arms.items[i], kind))
            return true;
    return false;
}

bool syntax_omits_none(const Syntax *match) {
    for (size_t i = 0; i < match->match.arms.count; i++) {
        const ArmSyntax *arm = &match->match.arms.items[i];
        if (!arm->guard && (arm_has_pattern(arm, PATTERN_SYNTAX_NONE) ||
                            arm_has_pattern(arm, PATTERN_SYNTAX_BLANK) ||
                            arm_has_pattern(arm, PATTERN_SYNTAX_NAME)))
            return false;
    }
    return syntax_has_pattern(match, PATTERN_SYNTAX_SOME);
}

void syntax_list_names(Arena *arena, const PatternSyntax *pattern, Identifiers *names) {
    if (is_plain_name(pattern))
        VEC_PUSH(arena, names, pattern->name);
    for (size_t i = 0; i < pattern->parts.count; i++)
        syntax_list_names(arena, pattern->parts.items[i], names);
}

bool syntax_takes_default(SyntaxKind owner, const MemberSyntax *member) {
    if (member->kind == MEMBER_PICK)
        return member->presence == PRESENCE_OPTIONAL;
    return owner == SYNTAX_ACTION &&
           (member->presence == PRESENCE_OPTIONAL ||
            syntax_unbracketed_type(member->type)->kind == TYPE_SYNTAX_OPTION);
}
