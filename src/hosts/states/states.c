// The host for transition systems: its command line, and the choice between a search, `--states`
// and `--trace`.
#include "hosts/host.h"
#include "hosts/options.h"
#include "hosts/states/checker.h"
#include "hosts/states/notation.h"
#include "hosts/states/paths.h"
#include "hosts/states/run.h"
#include "hosts/states/schema.h"
#include "hosts/states/search.h"
#include "support/number.h"

typedef enum {
    GIVEN,
    MAX_STATES,
    STATES,
    TRACE,
    OPTION_COUNT
} Option;

static const IplOption rows[] = {
    [GIVEN] = {"--given", "FILE", "start only from states that agree with this JSON object"},
    [MAX_STATES] = {"--max-states", "N", "stop after N states"},
    [STATES] = {"--states", "FILE", "in place of a search, check each state of a JSON Lines file"},
    [TRACE] = {"--trace", "FILE", "the same, as one run, with the temporal properties too"},
    {"--json", NULL, "print the answer as JSON"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOptions known_options = {"the checker", rows};

static void take_option(char ***words, const char **values) {
    if (strncmp(**words, "--size", strlen("--size")) == 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "the sizes are compiled in; give --size to `ipl build`");
    const char *value = NULL;
    size_t option = ipl_take_option(&known_options, words, &value);
    if (values[option])
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s is given twice", rows[option].name);
    values[option] = value;
}

// `--states` and `--trace` each replace the search, and so go with no other option.
static void reject_clashes(const char *const *values) {
    static const Option clashes[][2] = {{STATES, GIVEN},
                                        {STATES, MAX_STATES},
                                        {TRACE, GIVEN},
                                        {TRACE, MAX_STATES},
                                        {TRACE, STATES}};
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++)
        if (values[clashes[i][0]] && values[clashes[i][1]])
            ipl_stop(IPL_STATUS_USAGE_ERROR, "%s does not go with %s", rows[clashes[i][0]].name,
                     rows[clashes[i][1]].name);
}

static size_t read_limit(const char *text) {
    int64_t limit = INT64_MAX;
    if (text &&
        (ipl_parse_integer(text, text + strlen(text), &limit) != IPL_NUMBER_OK || limit < 0))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--max-states takes a count, such as 1000000, not `%s`",
                 ipl_import_word(text)->bytes);
    return (size_t)limit;
}

static void write_signature(const IplChecker *checker, const IplSymbol *symbol) {
    IplWriter *out = ipl_output();
    ipl_write_format(out, "  %s", symbol->name->bytes);
    for (const IplCell *at = symbol->parameters; at; at = at->tail)
        ipl_write_format(out, "%s%s%s", at == symbol->parameters ? "(" : ", ",
                         checker->domains[at->head.integer]->name->bytes, at->tail ? "" : ")");
    ipl_write_format(out, "%s%s\n", symbol->is_relation ? "" : " : ",
                     symbol->is_relation ? "" : checker->domains[symbol->domain]->name->bytes);
}

static void print_help(const IplChecker *checker, const char *program_name) {
    IplWriter *out = ipl_output();
    ipl_write_format(
        out,
        "usage: %s [OPTION...]\n\n"
        "Visits every state that can be reached, and checks the invariants in each.\n\n",
        program_name);
    ipl_print_options(&known_options);
    if (ipl_states_write_sizes(out, checker, "\nCompiled with --size "))
        ipl_write_text(out, "\n");
    ipl_write_text(out, checker->symbol_count > 0 ? "\nA state has:\n" : "");
    for (size_t i = 0; i < checker->symbol_count; i++)
        write_signature(checker, checker->symbols[i]);
}

static IplStatus search_and_report(IplChecker *checker, const char *const *values, bool json) {
    IplStateSearch search = {checker, .max_states = read_limit(values[MAX_STATES])};
    if (checker->system->refusal->size > 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s", checker->system->refusal->bytes);
    IplPartialState given = {0};
    if (values[GIVEN]) {
        given = ipl_states_read_given(checker, values[GIVEN]);
        search.given = &given;
    }
    ipl_search_run(&search);
    return ipl_search_report(&search, json);
}

static IplStatus check(const IplProgram *program, char **argv) {
    IplChecker checker;
    ipl_checker_start(&checker, program);
    IplCommonOptions command = ipl_take_common_options(argv + 1);
    if (command.help) {
        print_help(&checker, argv[0]);
        return IPL_STATUS_OK;
    }
    if (command.batch)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "the checker has no --batch; `--states -` answers each line of standard input");
    const char *values[OPTION_COUNT] = {0};
    for (char **words = argv + 1; *words; words++)
        take_option(&words, values);
    reject_clashes(values);
    ipl_host_note_status(IPL_STATUS_INCOMPLETE);
    if (!values[STATES] && !values[TRACE])
        return search_and_report(&checker, values, command.json);
    return values[STATES] ? ipl_states_check_each(&checker, values[STATES], command.json)
                          : ipl_states_check_run(&checker, values[TRACE], command.json);
}

int ipl_states_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, check);
}

IPL_STATES_FUNCTIONS(IPL_DEFINE_FUNCTION)

static const IplFunction *const functions[] = {IPL_STATES_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

const IplHostSchema ipl_states_schema = {"ipl_states_host", ipl_states_host, functions, false};
