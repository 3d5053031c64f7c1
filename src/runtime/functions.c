// The lists from which the JIT learns the runtime's symbols.
#include "runtime/functions.h"

#include "runtime/dynamic/call_chain.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/strings.h"

const IplFunction *const ipl_functions[] = {IPL_RUNTIME_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

#define VARIABLE_ROW(id, symbol) [RT_##id] = {#symbol, (void *)&(symbol)},
const IplVariable ipl_variables[RT_VARIABLE_COUNT] = {IPL_RUNTIME_VARIABLES(VARIABLE_ROW)};
