// The host for a model. It replays the events on standard input, or with `--listen` is a live
// venue.
#include "hosts/venue/live/server.h"
#include "hosts/venue/replay.h"

typedef struct {
    IplEngine engine;
    IplStatus status;
} Run;

static void run_engine(void *context) {
    Run *run = context;
    run->status = run->engine.options.address ? ipl_serve_clients(&run->engine)
                                              : ipl_replay(&run->engine, NULL);
}

static IplStatus simulate(const IplProgram *program, char **argv) {
    Run run = {.engine = {argv[0], ipl_catalogue_new(program),
                          .options = ipl_read_venue_options(argv + 1)}};
    if (run.engine.options.help) {
        ipl_print_venue_help(&run.engine.catalogue, argv[0]);
        return IPL_STATUS_OK;
    }
    IplOutcome outcome = ipl_protect(run_engine, &run);
    ipl_engine_stop();
    if (outcome.stopped)
        ipl_rethrow(outcome);
    return run.status;
}

int ipl_venue_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, simulate);
}

IPL_VENUE_FUNCTIONS(IPL_DEFINE_FUNCTION)

static const IplFunction *const functions[] = {IPL_VENUE_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

const IplHostSchema ipl_venue_schema = {"ipl_venue_host", ipl_venue_host, functions, false};
