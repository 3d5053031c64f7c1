// Defines the rows of functions.h, which checks each against its function's prototype.
#include "runtime/functions.h"

#include "runtime/dynamic/call_chain.h"
#include "runtime/dynamic/collect.h"
#include "runtime/dynamic/describe.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/fresh.h"
#include "runtime/heap/heap.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/compare.h"
#include "runtime/values/decimal.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/sort.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"

IPL_RUNTIME_FUNCTIONS(IPL_DEFINE_FUNCTION)

const IplFunction *const ipl_functions[] = {IPL_RUNTIME_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

#define VARIABLE_ROW(id, symbol) [RT_##id] = {#symbol, (void *)&(symbol)},
const IplVariable ipl_variables[RT_VARIABLE_COUNT] = {IPL_RUNTIME_VARIABLES(VARIABLE_ROW)};
