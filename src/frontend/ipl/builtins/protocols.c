// The builtins that protocol models need: times, identifiers and `assignFrom`.
#include "frontend/ipl/builtins/builtins.h"
#include "ir/data.h"
#include "runtime/values/times.h"

static IrNode *lower_time(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes units = {0};
    IrNode *extra = ir_int(b, 0); // The word for None.
    for (size_t i = 0; i < call.arguments.count; i++) {
        if (builtin_argument(call, i)->type == &ir_int_type)
            ir_append(b, &units, builtin_argument(call, i));
        else
            extra = builtin_argument(call, i);
    }
    return ir_call_runtime(
        b, &rt_time_new, call.result,
        IR_OPERANDS(ir_int(b, call.builtin->detail), ir_list_of(b, &ir_int_type, &units), extra));
}

static IrNode *lower_time_part(BuiltinCall call) {
    return ir_call_runtime(
        call.b, &rt_time_part, call.result,
        IR_OPERANDS(ir_int(call.b, call.builtin->detail), builtin_argument(call, 0)));
}

// From a count of units to a duration, or back.
static IrNode *lower_duration(BuiltinCall call) {
    return ir_call_runtime(
        call.b, call.result == &ir_int_type ? &rt_duration_count : &rt_duration_new, call.result,
        IR_OPERANDS(builtin_argument(call, 0), ir_int(call.b, call.builtin->detail)));
}

static IrNode *lower_fresh(BuiltinCall call) {
    IrNode *number = ir_call_runtime(call.b, &rt_fresh, &ir_int_type, IR_NO_OPERANDS);
    call.arguments = (IrOperands){&number, 1};
    if (call.result->kind == TYPE_STRING)
        return builtin_call_runtime(call, &rt_string_of_int, NULL);
    return call.result->kind == TYPE_DECIMAL ? builtin_lower_to_float(call) : number;
}

const Builtin builtins_for_protocols[] = {
    {"UTCTimestamp", "(int, int, int, int, int, int, int option) -> UTCTimestamp", lower_time,
     .detail = IPL_TIMESTAMP},
    {"UTCTimeOnly", "(int, int, int, int option) -> UTCTimeOnly", lower_time,
     .detail = IPL_TIME_ONLY},
    {"UTCDateOnly", "(int, int, int) -> UTCDateOnly", lower_time, .detail = IPL_DATE_ONLY},
    {"LocalMktDate", "(int, int, int) -> LocalMktDate", lower_time, .detail = IPL_LOCAL_DATE},
    {"MonthYear", "(int, int, int option) -> MonthYear", lower_time, .detail = IPL_MONTH_YEAR},
    {"Duration", "(int, int, int, int, int, int) -> Duration", lower_time, .detail = IPL_DURATION},
    {"toUTCTimeOnly", "UTCTimestamp -> UTCTimeOnly", lower_time_part, .detail = IPL_TIME_ONLY},
    {"toUTCDateOnly", "UTCTimestamp -> UTCDateOnly", lower_time_part, .detail = IPL_DATE_ONLY},
    {"toLocalMktDate", "UTCTimestamp -> LocalMktDate", lower_time_part, .detail = IPL_LOCAL_DATE},
    {"toMonthYear", "UTCTimestamp -> MonthYear", lower_time_part, .detail = IPL_MONTH_YEAR},
    {"seconds", "int -> Duration", lower_duration, .detail = 1},
    {"milliseconds", "int -> Duration", lower_duration, .detail = IPL_MILLISECONDS},
    {"toSeconds", "Duration -> int", lower_duration, .detail = 1},
    {"toMilliseconds", "Duration -> int", lower_duration, .detail = IPL_MILLISECONDS},
    {"now", "() -> UTCTimestamp", builtin_lower_to_runtime, .function = &rt_now},

    {"fresh", "() -> identifier", .lower = lower_fresh},
    {"assignFrom", .signature = NULL},
    {0},
};
