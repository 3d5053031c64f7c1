// A query is one assertion, in which a term that is used twice has a `let`. Z3 takes quadratic time
// over a chain of `define-fun`s.
//
// Z3's theory of strings is slow, and most programs only compare and measure theirs. Such a query
// has an int for each string, and a function for their lengths. The numeral of n is 2n, and any
// other text has an odd number.
#include "prover/query.h"

#include <assert.h>
#include <stdlib.h>

#include "support/number.h"
#include "support/utf8.h"

enum {
    // SMT-LIB's characters end at U+2FFFF. The last few stand in for all the higher ones.
    FIRST_UNWRITTEN_CHARACTER = 0x2F000,
    MAX_INVENTED_LENGTH = 1 << 20,
    MAX_READ_DIGITS = 38,
    LETTER_COUNT = 26,
};

static bool is_constant_string(const Term *term) {
    return term->sort == SORT_STRING && term_is_constant(term);
}

static bool has_unwritten_character(Bytes text) {
    uint32_t code = 0;
    for (size_t at = 0, size = 1; at < text.size && size > 0 && code < FIRST_UNWRITTEN_CHARACTER;
         at += size)
        size = ipl_utf8_decode(text.bytes + at, text.bytes + text.size, &code);
    return code >= FIRST_UNWRITTEN_CHARACTER;
}

static bool is_nonlinear(const Term *term) {
    if (term->op == TERM_MULTIPLY)
        return !term_is_constant(term->operands[0]);
    return (term->op == TERM_DIVIDE || term->op == TERM_REMAINDER) &&
           !term_is_constant(term->operands[1]);
}

static bool needs_string_theory(const Term *term) {
    return term->op == TERM_JOIN || term->op == TERM_STARTS || term->op == TERM_ENDS ||
           term->op == TERM_CONTAINS ||
           (term->op == TERM_LESS && term->operands[0]->sort == SORT_STRING);
}

// The length of each numeral joins the cone, for the sake of strings that are ints.
Query query_new(Terms *t, Arena *arena, Term *goal, TermList wishes) {
    TermList roots = {0};
    VEC_PUSH(arena, &roots, goal);
    VEC_PUSH(arena, &roots, term_string(t, text_bytes("")));
    for (size_t i = 0; i < wishes.count; i++)
        VEC_PUSH(arena, &roots, wishes.items[i]);
    TermList cone = cone_of(t, arena, roots.items, roots.count, CONE_ALONE);
    for (size_t i = 0; i < cone.count; i++)
        if (cone.items[i]->op == TERM_NUMERAL)
            VEC_PUSH(arena, &roots, term_length(t, cone.items[i]));
    Query query = {t, arena, goal, wishes,
                   .cone = cone_of(t, arena, roots.items, roots.count, CONE_ALONE)};
    bool is_unwritten = false;
    for (size_t i = 0; i < query.cone.count; i++) {
        const Term *term = query.cone.items[i];
        query.is_nonlinear |= is_nonlinear(term);
        query.needs_string_theory |= needs_string_theory(term);
        is_unwritten |= is_constant_string(term) && has_unwritten_character(term->text);
    }
    if (is_unwritten && query.needs_string_theory)
        query.problem = "a string has a character that the solver lacks";
    return query;
}

// Writing.

typedef struct {
    const Query *query;
    Text *out;
    bool *is_named; // By place: a `let` has been written for it.
} Writer;

// An unknown's name has parts of the program's names, so only what is harmless is kept.
static void write_name(Text *out, const Term *term) {
    for (const char *at = term->unknown ? term->unknown->name : "t"; *at; at++)
        text_add_bytes(
            out, (unsigned char)*at < 0x80 && (name_may_hold(*at) || *at == '.') ? at : "_", 1);
    text_format(out, "!%zu", term->place);
}

static void write_number(Text *out, Wide number) {
    text_add(out, number < 0 ? "(- " : "");
    wide_write(out, wide_size(number));
    text_add(out, number < 0 ? ")" : "");
}

// All but letters and digits are escaped, so no text of the program's can end the literal.
static void write_literal(Text *out, Bytes text) {
    text_add(out, "\"");
    for (size_t at = 0, size = 0; at < text.size; at += size) {
        uint32_t code = 0;
        size = ipl_utf8_decode(text.bytes + at, text.bytes + text.size, &code);
        assert(size > 0);
        text_format(out, code < 0x80 && name_may_hold((char)code) ? "%c" : "\\u{%x}", code);
    }
    text_add(out, "\"");
}

static Wide code_of(const Query *query, const Term *string) {
    int64_t number = 0;
    Bytes text = string->text;
    bool is_numeral =
        ipl_parse_integer(text.bytes, text.bytes + text.size, &number) == IPL_NUMBER_OK &&
        term_numeral(query->terms, term_int(query->terms, number)) == string;
    return is_numeral ? 2 * (Wide)number : 2 * (Wide)string->place + 1;
}

static void write_constant(const Writer *writer, const Term *term) {
    if (term->sort == SORT_BOOL)
        text_add(writer->out, term->least ? "true" : "false");
    else if (term->sort == SORT_INT)
        write_number(writer->out, term->least);
    else if (writer->query->needs_string_theory)
        write_literal(writer->out, term->text);
    else
        write_number(writer->out, code_of(writer->query, term));
}

// A digit after `$` stands for that operand.
static const char *form_of(const Query *query, const Term *term) {
    static const char *const forms[] = {
        [TERM_NOT] = "(not $0)",          [TERM_AND] = "(and $0 $1)",
        [TERM_IF] = "(ite $0 $1 $2)",     [TERM_EQUAL] = "(= $0 $1)",
        [TERM_LESS] = "(< $0 $1)",        [TERM_ADD] = "(+ $0 $1)",
        [TERM_MULTIPLY] = "(* $0 $1)",    [TERM_DIVIDE] = "(div $0 $1)",
        [TERM_REMAINDER] = "(mod $0 $1)", [TERM_LENGTH] = "(length $0)",
        [TERM_NUMERAL] = "(* 2 $0)",      [TERM_IS_PRINTABLE] = "true",
    };
    static const char *const string_forms[COUNT_OF(forms)] = {
        [TERM_LESS] = "(str.< $0 $1)",
        [TERM_JOIN] = "(str.++ $0 $1)",
        [TERM_LENGTH] = "(str.len $0)",
        [TERM_NUMERAL] =
            "(let ((n $0)) (ite (< n 0) (str.++ \"-\" (str.from_int (- n))) (str.from_int n)))",
        [TERM_STARTS] = "(str.prefixof $1 $0)",
        [TERM_ENDS] = "(str.suffixof $1 $0)",
        [TERM_CONTAINS] = "(str.contains $0 $1)",
        [TERM_IS_PRINTABLE] = "(str.in_re $0 (re.* (re.range \"!\" \"~\")))",
    };
    bool is_of_strings = term->sort == SORT_STRING || term->operands[0]->sort == SORT_STRING;
    return query->needs_string_theory && is_of_strings && string_forms[term->op]
               ? string_forms[term->op]
               : forms[term->op];
}

static void write_term(const Writer *writer, const Term *term);

static void write_form(const Writer *writer, const char *form, const Term *const *operands) {
    for (const char *mark; (mark = strchr(form, '$')); form = mark + 2) {
        text_add_bytes(writer->out, form, (size_t)(mark - form));
        write_term(writer, operands[mark[1] - '0']);
    }
    text_add(writer->out, form);
}

static void write_term(const Writer *writer, const Term *term) {
    if (term_is_constant(term))
        write_constant(writer, term);
    else if (term->unknown || writer->is_named[term->place])
        write_name(writer->out, term);
    else
        write_form(writer, form_of(writer->query, term), (const Term *const *)term->operands);
}

static void write_declarations(const Query *query, Text *out) {
    const char *sorts[] = {"Bool", "Int", query->needs_string_theory ? "String" : "Int"};
    bool has_strings = false;
    for (size_t i = 0; i < query->cone.count; i++) {
        const Term *term = query->cone.items[i];
        has_strings |= term->sort == SORT_STRING && !term_is_constant(term);
        if (!term->unknown)
            continue;
        text_add(out, "(declare-const ");
        write_name(out, term);
        text_format(out, " %s)\n", sorts[term->sort]);
    }
    if (has_strings && !query->needs_string_theory)
        text_add(out, "(declare-fun length (Int) Int)\n");
    for (size_t i = 0; i < query->wishes.count; i++)
        text_format(out, "(declare-const wish!%zu Bool)\n", i);
}

// Returns how many it has opened.
static size_t write_lets(const Writer *writer) {
    TermList cone = writer->query->cone;
    size_t *uses = ARENA_ARRAY(writer->query->arena, size_t, cone.count);
    for (size_t i = 0; i < cone.count; i++)
        for (size_t j = 0; j < cone.items[i]->count; j++)
            uses[cone.items[i]->operands[j]->place]++;
    size_t count = 0;
    for (size_t i = 0; i < cone.count; i++) {
        if (cone.items[i]->count == 0 || uses[i] < 2)
            continue;
        text_add(writer->out, "\n (let ((");
        write_name(writer->out, cone.items[i]);
        text_add(writer->out, " ");
        write_term(writer, cone.items[i]);
        text_add(writer->out, "))");
        writer->is_named[i] = true;
        count++;
    }
    return count;
}

// Z3 takes a limit as a hint, so a string's length is given none.
static void write_range(const Writer *writer, const char *form, const Term *term) {
    text_add(writer->out, "\n  (<= ");
    write_number(writer->out, term->least);
    write_form(writer, form, &term);
    if (term->sort == SORT_INT)
        write_number(writer->out, term->most);
    text_add(writer->out, ")");
}

// What the solver must know of a string that is written as an int.
static void write_string_facts(const Writer *writer, Term *string) {
    Terms *t = writer->query->terms;
    if (string->unknown) {
        write_range(writer, " (length $0) ", string);
        write_form(writer, " (= (= (length $0) 0) (= $0 $1))",
                   (const Term *[]){string, term_string(t, text_bytes(""))});
    } else if (string->op != TERM_IF) {
        write_form(writer, "\n  (= (length $0) $1)",
                   (const Term *[]){string, term_length(t, string)});
    }
}

static void write_facts(const Writer *writer) {
    const Query *query = writer->query;
    bool has_strings = false;
    for (size_t i = 0; i < query->cone.count; i++)
        has_strings |=
            query->cone.items[i]->sort == SORT_STRING && !term_is_constant(query->cone.items[i]);
    for (size_t i = 0; i < query->cone.count; i++) {
        Term *term = query->cone.items[i];
        if (term->sort == SORT_STRING && has_strings && !query->needs_string_theory)
            write_string_facts(writer, term);
        else if (term->unknown && term->sort != SORT_BOOL)
            write_range(writer, term->sort == SORT_INT ? " $0 " : " (str.len $0) ", term);
    }
}

void query_write(const Query *query, Text *out) {
    assert(!query->problem);
    Writer writer = {query, out, ARENA_ARRAY(query->arena, bool, query->cone.count)};
    write_declarations(query, out);
    text_add(out, "(assert");
    size_t open_count = write_lets(&writer);
    write_form(&writer, "\n (and true\n  $0", (const Term *[]){query->goal});
    write_facts(&writer);
    for (size_t i = 0; i < query->wishes.count; i++) {
        text_format(out, "\n  (=> wish!%zu ", i);
        write_form(&writer, "$0)", (const Term *[]){query->wishes.items[i]});
    }
    for (size_t i = 0; i < open_count + 2; i++)
        text_add(out, ")");
    text_add(out, "\n");
}

static bool is_coded(const Query *query, const Term *term) {
    return term->sort == SORT_STRING && !query->needs_string_theory;
}

// The list may not be empty, so it starts with `true`.
void query_write_request(const Query *query, Text *out) {
    Writer writer = {query, out, ARENA_ARRAY(query->arena, bool, query->cone.count)};
    text_add(out, "(get-value (true");
    for (size_t i = 0; i < query->cone.count; i++) {
        const Term *term = query->cone.items[i];
        if (term->unknown)
            write_form(&writer, is_coded(query, term) ? " $0 (length $0)" : " $0", &term);
    }
    text_add(out, "))\n");
}

void query_write_wishful_check(const Query *query, Text *out) {
    text_add(out, "(check-sat-assuming (");
    for (size_t i = 0; i < query->wishes.count; i++)
        text_format(out, " wish!%zu", i);
    text_add(out, "))\n");
}

// Reading.

size_t query_read_wish(const Query *query, const Reply *name) {
    size_t size = strlen("wish!");
    if (name->kind != REPLY_WORD || strncmp(name->text.bytes, "wish!", size) != 0)
        return SIZE_MAX;
    size_t index = strtoull(name->text.bytes + size, NULL, 10);
    return index < query->wishes.count ? index : SIZE_MAX;
}

typedef struct {
    const Query *query;
    const Reply *pairs;
    size_t next;
    Map strings; // From the term for a code to its string.
    size_t invented_count;
} Reader;

// Returns NULL if there are no more.
static const Reply *next_value(Reader *reader) {
    if (reader->next >= reader->pairs->items.count)
        return NULL;
    const Reply *pair = reader->pairs->items.items[reader->next++];
    return pair->items.count == 2 ? pair->items.items[1] : NULL;
}

static bool read_number(const Reply *reply, Wide *number) {
    bool is_negative = reply && reply->items.count == 2 && reply_is(reply->items.items[0], "-");
    const Reply *digits = is_negative ? reply->items.items[1] : reply;
    if (!digits || digits->kind != REPLY_WORD || digits->text.size > MAX_READ_DIGITS ||
        strspn(digits->text.bytes, "0123456789") != digits->text.size)
        return false;
    *number = 0;
    for (const char *at = digits->text.bytes; *at; at++)
        *number = *number * 10 + (is_negative ? '0' - *at : *at - '0');
    return true;
}

// Counts in letters. The first character takes whatever the others have no room for.
static Term *invent_string(Reader *reader, size_t length) {
    char *letters = arena_allocate(reader->query->arena, length + IPL_UTF8_MAX_SIZE);
    char *start = letters + IPL_UTF8_MAX_SIZE;
    size_t rest = reader->invented_count++;
    for (size_t i = length - 1; i-- > 0; rest /= LETTER_COUNT)
        start[i] = (char)('a' + rest % LETTER_COUNT);
    char first[IPL_UTF8_MAX_SIZE];
    size_t size = ipl_utf8_encode((uint32_t)(rest + (rest < LETTER_COUNT ? 'a' : 0xC0)), first);
    memcpy(start - size, first, size);
    return term_string(reader->query->terms, (Bytes){start - size, size + length - 1});
}

static Term *decode_string(Reader *reader, Wide code, Wide length) {
    Terms *t = reader->query->terms;
    Term *string = map_get(&reader->strings, term_int(t, code));
    if (string)
        return string;
    if (length < 1)
        return NULL;
    length = length < MAX_INVENTED_LENGTH ? length : MAX_INVENTED_LENGTH;
    string = code % 2 == 0 ? term_numeral(t, term_int(t, code / 2)) : NULL;
    while (!string || string->least != length || cone_has(t, string))
        string = invent_string(reader, (size_t)length);
    map_put(reader->query->arena, &reader->strings, term_int(t, code), string);
    return string;
}

static Term *read_value(Reader *reader, const Term *unknown) {
    Terms *t = reader->query->terms;
    const Reply *value = next_value(reader);
    Wide number = 0;
    Wide length = 0;
    if (!value)
        return NULL;
    if (unknown->sort == SORT_BOOL)
        return reply_is(value, "true") || reply_is(value, "false")
                   ? term_bool(t, reply_is(value, "true"))
                   : NULL;
    if (unknown->sort == SORT_INT)
        return read_number(value, &number) ? term_int(t, number) : NULL;
    if (reader->query->needs_string_theory)
        return value->kind == REPLY_STRING ? term_string(t, value->text) : NULL;
    return read_number(value, &number) && read_number(next_value(reader), &length)
               ? decode_string(reader, number, length)
               : NULL;
}

bool query_read_solution(const Query *query, const Reply *reply, Solution *solution) {
    Terms *t = query->terms;
    Reader reader = {query, reply, .next = 1};
    for (size_t i = 0; i < query->cone.count; i++) {
        Term *term = query->cone.items[i];
        if (is_constant_string(term))
            map_put(query->arena, &reader.strings, term_int(t, code_of(query, term)), term);
    }
    for (size_t i = 0; i < query->cone.count; i++) {
        Term *unknown = query->cone.items[i];
        if (!unknown->unknown)
            continue;
        Term *value = read_value(&reader, unknown);
        if (!value || value->least < unknown->least || value->least > unknown->most)
            return false;
        VEC_PUSH(t->arena, solution, ((Assignment){unknown, value}));
    }
    return true;
}
