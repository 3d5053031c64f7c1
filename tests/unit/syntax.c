// What a tool that reads IPL's source can rely on: the tokens and the syntax tree lose nothing.
#include "frontend/ipl/syntax/syntax.h"

#include <string.h>

#include "support/shell.h"

static SyntaxFile parse(const char *text) {
    static Names names = {.arena = &scratch_arena};
    Diagnostics diagnostics = {.arena = &scratch_arena};
    SyntaxFile file =
        syntax_parse(source_new(&scratch_arena, "", text, strlen(text)), &names, &diagnostics);
    cr_assert_eq(diagnostics.error_count, 0);
    return file;
}

static const char *text_of(Span span) {
    return arena_copy(&scratch_arena, span.source->text + span.start, span.end - span.start);
}

Test(syntax, tokens_and_comments_cover_the_text) {
    const Token *token =
        parse("#!ipl\n// a\nlet /* b */ /* c */ x = <|default: 0>== y // d").tokens;
    Text all = {.arena = &scratch_arena};
    do {
        for (size_t i = 0; token->comments && i < token->comments->count; i++)
            text_format(&all, "[%s]", text_of(token->comments->items[i]));
        text_add(&all, text_of(token->span));
    } while (token++->kind != TOKEN_END);
    cr_assert_str_eq(text_string(&all),
                     "[#!ipl][// a]let[/* b */][/* c */]x=<|default:0>==y[// d]");
}

Test(syntax, brackets_are_kept) {
    const Syntax *let = parse("let x : ((int)) option = ((1) + 2)").items.items[0];
    const TypeSyntax *item = let->let.variable.type->item;
    cr_assert_str_eq(text_of(item->span), "((int))");
    cr_assert_eq(item->item->kind, TYPE_SYNTAX_BRACKETS);
    cr_assert_eq(let->let.value->kind, SYNTAX_BRACKETS);
    cr_assert_str_eq(text_of(let->let.value->operand->chain.first->span), "(1)");
}

Test(syntax, arms_keep_their_order) {
    const Syntax *choice = parse("case o {None: 0} {Some x: x}").items.items[0];
    cr_assert_str_eq(text_of(choice->match.arms.items[0].span), "{None: 0}");
    cr_assert_str_eq(text_of(choice->match.arms.items[1].patterns.items[0]->span), "Some x");
}

Test(syntax, members_keep_their_order) {
    MemberSyntaxes members =
        parse("message M { validate { true } opt A default = 1 valid when it > 0 }")
            .items.items[0]
            ->body.members;
    cr_assert_eq(members.items[0]->kind, MEMBER_VALIDATE);
    cr_assert(members.items[1]->rules.items[0].is_default);
    cr_assert_str_eq(members.items[1]->rules.items[1].text, "it > 0");
}
