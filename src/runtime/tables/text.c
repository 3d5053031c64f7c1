// Defines the table's rows, which checks each against its function's prototype.
#include "runtime/values/text.h"
#include "runtime/functions.h"
#include "runtime/io/csv.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/clock.h"
#include "runtime/values/compare.h"
#include "runtime/values/durations.h"
#include "runtime/values/numerals.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"

IPL_FUNCTIONS_FOR_TEXT(IPL_DEFINE_FUNCTION)
