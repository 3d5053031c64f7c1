// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/dynamic/call_chain.h"
#include "runtime/dynamic/describe.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/functions.h"
#include "runtime/stack.h"

IPL_FUNCTIONS_FOR_ERRORS(IPL_DEFINE_FUNCTION)
