// The index of IPL's names: that it is complete for sound programs, and that every question can be
// asked of one that is half typed. tests/cli/lsp.txt has the answers themselves.
#include <glob.h>
#include <stdlib.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/query/query.h"
#include "frontend/ipl/session.h"
#include "support/checking.h"

// The names that stand for nothing that is declared.
static const char words_of_the_language[] =
    " Duration Entry LocalMktDate MonthYear NumInGroup UTCDateOnly UTCTimeOnly UTCTimestamp action"
    " alias array as assignable at because bool continue declare default double enum extend float"
    " ign import int internal invalid invalidfield invariant list map message missingfield nothing"
    " opt option outbound overrideFieldTypes precision private procedure receive record reject"
    " repeating repeatingGroup req schedule send separator set string using valid validate when"
    " while with ";

static const Token *tokens_of(Arena *arena, const Source *source) {
    return lexer_run(&token_lexicon, source, &(Names){.arena = arena},
                     &(Diagnostics){.arena = arena});
}

// An attribute is its name and perhaps a word, and what guides an analyser is skipped.
static const Token *skip_free_words(const Token *token) {
    if (token->kind == TOKEN_AT)
        return token + (token[2].kind == TOKEN_COLON ? 3 : 1);
    bool is_guidance = token->kind == TOKEN_NAME && (name_is(token->name, "messageFlows") ||
                                                     name_is(token->name, "VerificationPacks"));
    return is_guidance && token_bracket_change(token[1].kind) > 0
               ? token_after_brackets(token + 1) - 1
               : NULL;
}

static void expect_known(const char *path, Index *index, const Token *token) {
    const Use *use = query_use_at(index, token->span.source, token->span.start);
    const char *site = span_site(&scratch_arena, token->span);
    if (!use) {
        cr_expect(strstr(words_of_the_language, arena_format(&scratch_arena, " %s ", token->name)),
                  "%s: `%s` at %s has no meaning", path, token->name, site);
        return;
    }
    Span definition = use->referent.definition;
    bool is_implied = name_is(token->name, "it") || name_is(token->name, "this") ||
                      use->referent.kind == REFERENT_IMPORT;
    cr_expect(is_implied || span_spells(definition, token->name), "%s: `%s` at %s leads to `%s`",
              path, token->name, site, span_excerpt(&scratch_arena, definition));
    cr_expect(*query_describe(index, use->referent).code);
}

static bool expect_complete_index(const char *path) {
    Index *index = index_new(&scratch_arena, NO_CURSOR);
    Checked checked = check_draft(&scratch_arena, text_bytes(read_file(path)), index);
    if (checked.diagnostics.error_count > 0)
        return false;
    for (const Token *token = tokens_of(&scratch_arena, checked.source); token->kind != TOKEN_END;
         token++) {
        if (skip_free_words(token))
            token = skip_free_words(token);
        else if (token->kind == TOKEN_NAME)
            expect_known(path, index, token);
    }
    return true;
}

Test(drafts, each_name_in_a_sound_program_has_its_meaning) {
    glob_t files;
    cr_assert_eq(
        glob(PROJECT_FOLDER "/{examples,tests/language/*}/*.ipl", GLOB_BRACE, NULL, &files), 0);
    size_t sound_count = 0;
    for (size_t i = 0; i < files.gl_pathc; i++)
        sound_count += expect_complete_index(files.gl_pathv[i]);
    cr_expect_geq(sound_count, 100);
    globfree(&files);
}

Test(drafts, the_manual_has_each_builtin) {
    Session *session = session_new(&scratch_arena);
    for (const Builtin *const *table = builtin_tables; *table; table++) {
        for (const Builtin *row = *table; row->name; row++) {
            Descriptions found = session_describe(session, &scratch_arena, row->name);
            cr_assert_eq(found.count, 1, "%s", row->name);
            cr_expect(strstr(found.items[0].comment, row->name), "%s", row->name);
            const char *first = strchr(found.items[0].code, '(') + 1;
            cr_expect(*first == ')' || !row->signature || first[strcspn(first, " ,)") + 1] == ':',
                      "the manual names no parameters for %s", found.items[0].code);
        }
    }
}

enum {
    NEARBY = 200 // How far from the cursor the names are described, in bytes.
};

// Returns how many completions there are.
static size_t ask_everything(Bytes before, const char *after) {
    Arena arena = {.on_exhausted = abort};
    Text text = {.arena = &arena};
    text_add_bytes(&text, before.bytes, before.size);
    text_format(&text, "typed%s", after);
    Index *index = index_new(&arena, (uint32_t)before.size);
    check_draft(&arena, (Bytes){text.bytes, text.size}, index);
    Candidates candidates = query_complete(index);
    for (size_t i = 0; i < candidates.count && i < 30; i++)
        if (candidates.items[i].referent)
            query_describe(index, *candidates.items[i].referent);
    query_call(index);
    Uses uses = query_uses(index);
    for (size_t i = 0; i < uses.count; i++)
        if (uses.items[i].span.start + NEARBY > before.size &&
            uses.items[i].span.start < before.size + NEARBY)
            query_describe(index, uses.items[i].referent);
    arena_free(&arena);
    return candidates.count;
}

ParameterizedTestParameters(drafts, can_be_cut_anywhere) {
    return files_matching("examples/{json,venue}.ipl");
}

// A name takes the place of each token, of the rest of its line, and of the rest of the file.
ParameterizedTest(TestFile *file, drafts, can_be_cut_anywhere) {
    const char *text = read_file(file->path);
    const Source *source = source_new(&scratch_arena, "", text, strlen(text));
    const Token *first = tokens_of(&scratch_arena, source);
    for (const Token *token = first; token->kind != TOKEN_END; token++) {
        Bytes before = {text, token->span.start};
        ask_everything(before, text + token->span.end);
        size_t count = ask_everything(before, strchrnul(text + token->span.end, '\n'));
        ask_everything(before, "");
        if (token->kind == TOKEN_NAME && token > first && token[-1].kind == TOKEN_RETURN)
            cr_expect_gt(count, 0, "nothing is offered at %s",
                         span_site(&scratch_arena, token->span));
    }
}
