// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/dynamic/collect.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/fresh.h"
#include "runtime/functions.h"
#include "runtime/heap/heap.h"
#include "runtime/values/decimal.h"
#include "runtime/values/floats.h"
#include "runtime/values/numbers.h"
#include "runtime/values/vector.h"

IPL_FUNCTIONS_FOR_VALUES(IPL_DEFINE_FUNCTION)
