// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/io/files.h"
#include "runtime/functions.h"

IPL_FUNCTIONS_FOR_FILES(IPL_DEFINE_FUNCTION)
