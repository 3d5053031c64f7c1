// Only the readers run here. No case is played, and no solver is started.
#include "fuzz/proving.h"

#include <stdlib.h>

#include "hosts/host.h"
#include "prover/reply.h"
#include "tools/differences.h"
#include "tools/test/case_file.h"

static void require(bool holds) {
    if (!holds)
        abort();
}

static void compare_answers(Arena *arena, const TestCase *test) {
    const char *last = "{}";
    for (size_t i = 0; i < test->steps.count; i++) {
        CaseStep step = test->steps.items[i];
        require(!strpbrk(step.event, "\r\n"));
        if (!step.answer)
            continue;
        require(differences_between(arena, last, step.answer).count ==
                differences_between(arena, step.answer, last).count);
        last = step.answer;
    }
}

static IplStatus read_cases(void *arena) {
    for (IplLines lines = ipl_lines_open("-"); ipl_lines_advance(&lines);) {
        TestCase test;
        if (!case_file_read(arena, &lines, &test))
            compare_answers(arena, &test);
    }
    return IPL_STATUS_OK;
}

void fuzz_cases(Arena *arena) {
    require(ipl_host_run((IplHost){"cases", read_cases, .context = arena}) == IPL_STATUS_OK);
}

static void require_same(const Reply *first, const Reply *second) {
    require(first->kind == second->kind && first->items.count == second->items.count &&
            first->text.size == second->text.size &&
            memcmp(first->text.bytes, second->text.bytes, first->text.size + 1) == 0);
    for (size_t i = 0; i < first->items.count; i++)
        require_same(first->items.items[i], second->items.items[i]);
}

void fuzz_replies(Arena *arena, Bytes output) {
    ReplyReader whole = {.arena = arena};
    ReplyReader cut = {.arena = arena};
    reply_read(&whole, output);
    for (size_t i = 0; i < output.size; i++)
        reply_read(&cut, (Bytes){output.bytes + i, 1});
    require(!whole.problem == !cut.problem && whole.replies.count == cut.replies.count);
    for (size_t i = 0; i < whole.replies.count; i++)
        require_same(whole.replies.items[i], cut.replies.items[i]);
}
