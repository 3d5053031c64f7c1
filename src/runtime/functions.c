#include "runtime/functions.h"

#include "hosts/bounds/bounds.h"
#include "hosts/bounds/narrow.h"
#include "hosts/bounds/real.h"
#include "hosts/bounds/search.h"
#include "hosts/call/call.h"
#include "hosts/call/prompt.h"
#include "hosts/states/choices.h"
#include "hosts/states/judge.h"
#include "hosts/states/offers.h"
#include "hosts/states/run.h"
#include "hosts/states/states.h"
#include "hosts/states/watch.h"
#include "hosts/venue/venue.h"
#include "runtime/dynamic/collect.h"
#include "runtime/dynamic/describe.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/dynamic/trail.h"
#include "runtime/error.h"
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

#define FUNCTION_ROW(id, symbol, signature, traits)                                                \
    [RT_##id] = {#symbol, signature, traits, (void (*)(void))(symbol)},
const IplFunction ipl_functions[RT_FUNCTION_COUNT] = {IPL_RUNTIME_FUNCTIONS(FUNCTION_ROW)};

#define VARIABLE_ROW(id, symbol) [RT_##id] = {#symbol, (void *)&(symbol)},
const IplVariable ipl_variables[RT_VARIABLE_COUNT] = {IPL_RUNTIME_VARIABLES(VARIABLE_ROW)};

#define HOST_ROW(id, symbol, needs_maths) [HOST_##id] = {#symbol, symbol, needs_maths},
const IplHostRow ipl_hosts[HOST_COUNT] = {IPL_HOSTS(HOST_ROW)};
