// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/functions.h"
#include "runtime/values/collection.h"
#include "runtime/values/list.h"
#include "runtime/values/set_algebra.h"
#include "runtime/values/sort.h"
#include "runtime/values/tree_walk.h"

IPL_FUNCTIONS_FOR_COLLECTIONS(IPL_DEFINE_FUNCTION)
