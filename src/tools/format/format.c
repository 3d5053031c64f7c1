#include "tools/format/format.h"

#include "tools/report.h"

static IplStatus perform(const Options *options) {
    return report_error("`ipl %s` is not written yet", options->command->name);
}

const Command format_command = {"format", "PATH", TAKES_MANY_FILES, perform, ""};
