#include "runtime/functions.h"

#include "runtime/collect.h"
#include "runtime/collection.h"
#include "runtime/compare.h"
#include "runtime/decimal.h"
#include "runtime/describe.h"
#include "runtime/dynamic.h"
#include "runtime/error.h"
#include "runtime/floats.h"
#include "runtime/heap/heap.h"
#include "runtime/hosts/bounds/bounds.h"
#include "runtime/hosts/bounds/narrow.h"
#include "runtime/hosts/bounds/search.h"
#include "runtime/hosts/call.h"
#include "runtime/hosts/prompt.h"
#include "runtime/hosts/states/choices.h"
#include "runtime/hosts/states/judge.h"
#include "runtime/hosts/states/offers.h"
#include "runtime/hosts/states/run.h"
#include "runtime/hosts/states/states.h"
#include "runtime/hosts/states/watch.h"
#include "runtime/hosts/venue/venue.h"
#include "runtime/input.h"
#include "runtime/list.h"
#include "runtime/print.h"
#include "runtime/real.h"
#include "runtime/sort.h"
#include "runtime/stack.h"
#include "runtime/strings.h"
#include "runtime/times.h"
#include "runtime/trail.h"

#define FUNCTION_ROW(id, symbol, signature, traits)                                                \
    [RT_##id] = {#symbol, signature, traits, (void (*)(void))(symbol)},
const IplFunction ipl_functions[RT_FUNCTION_COUNT] = {IPL_RUNTIME_FUNCTIONS(FUNCTION_ROW)};

#define VARIABLE_ROW(id, symbol) [RT_##id] = {#symbol, (void *)&(symbol)},
const IplVariable ipl_variables[RT_VARIABLE_COUNT] = {IPL_RUNTIME_VARIABLES(VARIABLE_ROW)};

#define HOST_ROW(id, symbol, needs_maths) [HOST_##id] = {#symbol, symbol, needs_maths},
const IplHostRow ipl_hosts[HOST_COUNT] = {IPL_HOSTS(HOST_ROW)};
