// Questions about the syntax tree that several phases ask.
#include "frontend/ipl/syntax/syntax.h"

#include <assert.h>

typedef enum {
    CLASS_EXPRESSION,
    CLASS_STATEMENT,
    CLASS_DECLARATION,
} SyntaxClass;

static const SyntaxClass classes[SYNTAX_KIND_COUNT] = {
    [SYNTAX_BREAK] = CLASS_STATEMENT,
    [SYNTAX_BLOCK] = CLASS_STATEMENT,
    [SYNTAX_LET] = CLASS_STATEMENT,
    [SYNTAX_ASSIGN] = CLASS_STATEMENT,
    [SYNTAX_RETURN] = CLASS_STATEMENT,
    [SYNTAX_WHILE] = CLASS_STATEMENT,
    [SYNTAX_FOR] = CLASS_STATEMENT,
    [SYNTAX_SEND] = CLASS_STATEMENT,
    [SYNTAX_FUNCTION] = CLASS_DECLARATION,
    [SYNTAX_RECEIVE] = CLASS_DECLARATION,
    [SYNTAX_REJECT] = CLASS_DECLARATION,
    [SYNTAX_ALIAS] = CLASS_DECLARATION,
    [SYNTAX_IMPORT] = CLASS_DECLARATION,
    [SYNTAX_ATTRIBUTE] = CLASS_DECLARATION,
    [SYNTAX_GUIDANCE] = CLASS_DECLARATION,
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

const ArmSyntax *syntax_arm(const Syntax *node, bool is_some) {
    assert(node->kind == SYNTAX_CASE);
    for (size_t i = 0; i < node->match.arms.count; i++)
        if (node->match.arms.items[i].is_some == is_some)
            return &node->match.arms.items[i];
    return NULL;
}

bool syntax_takes_default(SyntaxKind owner, const MemberSyntax *member) {
    if (member->kind == MEMBER_PICK)
        return member->presence == PRESENCE_OPTIONAL;
    return owner == SYNTAX_ACTION &&
           (member->presence == PRESENCE_OPTIONAL ||
            syntax_unbracketed_type(member->type)->kind == TYPE_SYNTAX_OPTION);
}
