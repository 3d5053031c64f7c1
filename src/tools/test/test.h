// `ipl test`, which runs the `@test` functions of IPL files.
#ifndef IPL_TOOLS_TEST_TEST_H
#define IPL_TOOLS_TEST_TEST_H

#include "tools/options.h"

extern const Command test_command;

#endif
