// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/functions.h"
#include "runtime/io/input.h"

IPL_FUNCTIONS_FOR_FILES(IPL_DEFINE_FUNCTION)
