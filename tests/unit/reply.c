// The reader of a solver's answers, on texts that are given whole and a byte at a time.
#include "prover/reply.h"

#include "support/shell.h"

static void describe(Text *out, const Reply *reply) {
    if (reply->kind == REPLY_STRING)
        text_add_quoted(out, IPL_NOTATION_LITERAL, reply->text.bytes, reply->text.size);
    else
        text_format(out, reply->kind == REPLY_WORD ? "<%s>" : "[%s", reply->text.bytes);
    for (size_t i = 0; i < reply->items.count; i++)
        describe(out, reply->items.items[i]);
    text_add(out, reply->kind == REPLY_LIST ? "]" : "");
}

// The complete replies, and then any problem.
static const char *read_in_pieces(const char *text, size_t piece_size) {
    ReplyReader reader = {.arena = &scratch_arena};
    for (size_t at = 0; text[at]; at += piece_size)
        reply_read(&reader, (Bytes){text + at, piece_size});
    Text out = {.arena = &scratch_arena};
    for (size_t i = 0; i < reader.replies.count; i++)
        describe(&out, reader.replies.items[i]);
    text_add(&out, reader.problem ? reader.problem : "");
    return text_string(&out);
}

static void expect(const char *text, const char *description) {
    cr_expect_str_eq(read_in_pieces(text, strlen(text)), description);
    cr_expect_str_eq(read_in_pieces(text, 1), description);
}

Test(reply, reads_words_and_lists) {
    expect("sat\r\nunsat\n", "<sat><unsat>");
    expect("((x (- 3))\n\t(|a (b| :key 1.5)())", "[[<x>[<-><3>]][<a (b><:key><1.5>][]]");
    expect("; a (comment\n(a;b)\nc\"d\"|e|)", "[<a><c>\"d\"<e>]");
}

Test(reply, waits_for_the_end_of_each) {
    expect("sat", "");
    expect("\"a\"", "");
    expect("sat (a (b)", "<sat>");
    expect("(\"a)\n", "");
}

Test(reply, decodes_strings) {
    expect("(\"\" \"\"\"\" \"a\"\"b;|(\")", "[\"\"\"\\\"\"\"a\\\"b;|(\"]");
    expect("\"\\u{0}\\u{a}\\u{e9}\\u{1F600}\\u{5c}\\u{22}\" ", "\"\\x00\\né😀\\\\\\\"\"");
    expect("\"\\u{d800}\" ", "\"\uFFFD\"");
}

Test(reply, keeps_a_backslash_that_starts_no_escape) {
    expect("\"a\\\" ", "\"a\\\\\"");
    expect("\"\\u{41}\\u0041\\n\" ", "\"\\\\u{41}\\\\u0041\\\\n\"");
    expect("\"\\u{}\\u{123456}\\u{e9\" ", "\"\\\\u{}\\\\u{123456}\\\\u{e9\"");
    expect("\"\\u{5c}u{e9}\" ", "\"\\\\u{e9}\"");
}

Test(reply, stops_at_nonsense) {
    expect("sat) unsat\n", "<sat>a stray `)`");
    expect("(a \033[0m)", "a byte that SMT-LIB does not allow");
    expect("\"\xFF\" ", "text that is not UTF-8");
}

static ReplyReader read_repeated(char byte, size_t count, char last_byte, size_t last_count) {
    char *text = arena_allocate(&scratch_arena, count + last_count);
    memset(text, byte, count);
    memset(text + count, last_byte, last_count);
    ReplyReader reader = {.arena = &scratch_arena};
    reply_read(&reader, (Bytes){text, count + last_count});
    return reader;
}

Test(reply, has_a_limit_on_depth) {
    cr_assert_eq(read_repeated('(', REPLY_MAX_DEPTH, ')', REPLY_MAX_DEPTH).replies.count, 1);
    cr_assert_str_eq(read_repeated('(', REPLY_MAX_DEPTH + 1, ')', 0).problem,
                     "lists that are more than 10000 deep");
}

Test(reply, has_a_limit_on_size) {
    cr_assert_eq(read_repeated('a', REPLY_MAX_SIZE - 1, '\n', 1).replies.count, 1);
    cr_assert_str_eq(read_repeated('a', REPLY_MAX_SIZE, '\n', 1).problem, "more than 16 MiB");
}
