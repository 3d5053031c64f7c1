// Passes a compiled program's description from its `main` to the tool that runs its tests.
#include "hosts/test/schema.h"

#include <assert.h>

#include "ipl.h"

static const IplProgram *given;

int ipl_test_host(const IplProgram *program, int argc, char **argv) {
    (void)argc, (void)argv;
    given = program;
    return IPL_STATUS_OK;
}

const IplProgram *ipl_test_program(void) {
    assert(given);
    return given;
}

const IplHostSchema ipl_test_schema = {.name = "ipl_test_host", .run = ipl_test_host};
