#include "tools/lsp/lsp.h"

#include "tools/report.h"

static IplStatus perform(const Options *options) {
    return report_error("`ipl %s` is not written yet", options->command->name);
}

const Command lsp_command = {"lsp", "PATH", TAKES_NOTHING, perform, ""};
