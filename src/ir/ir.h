// The typed IR, which every front end produces and every back end consumes.
//
// A function's body is a tree of nodes. All of a node's children are in `operands`, and run from
// left to right unless the operation says otherwise, so a pass can walk any node the same way.
// Variables and labels are known by address, never by name: moving code cannot capture one.
#ifndef IPL_IR_IR_H
#define IPL_IR_IR_H

#include "base/source.h"
#include "ir/type.h"
#include "runtime/functions.h"

enum {
    IR_ANY_COUNT = -1
};

// Each row is an operation, its name in print, and how many operands it takes.
// clang-format off
#define IR_OPERATIONS(X) \
    X(SCALAR,         "scalar",         0)            /* Or a dynamic value that is no pointer. */ \
    X(STRING,         "string",         0) \
    X(EMPTY,          "empty",          0)            /* The empty list, option or set. */ \
    X(TYPE_INFO,      "type_info",      0)            /* Describes its type to the runtime. */ \
    X(UNREACHABLE,    "unreachable",    0)            /* A value where control never comes. */ \
    X(GET,            "get",            0) \
    X(LET,            "let",            1)            /* Binds to the end of the block. */ \
    X(SET,            "set",            1) \
    X(CLAIM,          "claim",          0)            /* Its variable's address, as an IplClaim. */ \
    \
    X(BLOCK,          "block",          IR_ANY_COUNT) /* Its value is the last operand's. */ \
    X(IF,             "if",             IR_ANY_COUNT) /* Test, result, ..., otherwise. */ \
    X(LOOP,           "loop",           1) \
    X(BREAK,          "break",          IR_ANY_COUNT) /* Leaves a block, giving it any value. */ \
    X(RETURN,         "return",         1) \
    X(STEP,           "step",           0)            /* Counts towards the step limit. */ \
    X(CHECK_STACK,    "check_stack",    0) \
    \
    X(ADD,            "add",            2)            /* These five fail rather than wrap. */ \
    X(SUBTRACT,       "subtract",       2) \
    X(MULTIPLY,       "multiply",       2) \
    X(DIVIDE,         "divide",         2)            /* Euclidean, as is the remainder. */ \
    X(REMAINDER,      "remainder",      2) \
    X(ADD_IN_RANGE,   "add_in_range",   2)            /* Known not to overflow. */ \
    X(ADD_SATURATING, "add_saturating", 2) \
    X(BOUNDED_ADD,    "bounded_add",    2)            /* These three give nan for nan, and */ \
    X(BOUNDED_SUB,    "bounded_sub",    2)            /* for a result outside 0..bound. */ \
    X(BOUNDED_MUL,    "bounded_mul",    2) \
    X(RAW_ADD,        "raw_add",        2)             /* These five wrap an int or int32, and */ \
    X(RAW_SUB,        "raw_sub",        2)             /* round a float. Dividing ints */ \
    X(RAW_MUL,        "raw_mul",        2)             /* truncates, and fails only for zero. */ \
    X(RAW_DIV,        "raw_div",        2) \
    X(RAW_REM,        "raw_rem",        2) \
    X(EQUAL,          "equal",          2)            /* These six compare scalars, and the */ \
    X(NOT_EQUAL,      "not_equal",      2)             /* first two the words of dynamic values. */ \
    X(LESS,           "less",           2) \
    X(LESS_EQUAL,     "less_equal",     2) \
    X(GREATER,        "greater",        2) \
    X(GREATER_EQUAL,  "greater_equal",  2) \
    X(NOT,            "not",            1) \
    X(AND,            "and",            2)            /* These three work out both operands: */ \
    X(OR,             "or",             2)            /* two bools, or the bits of two ints. */ \
    X(XOR,            "xor",            2) \
    X(SHIFT_LEFT,     "shift_left",     2)            /* These two bring in zeros, and take */ \
    X(SHIFT_RIGHT,    "shift_right",    2)            /* the distance modulo 64. */ \
    X(SELECT,         "select",         3)            /* An IF that works out both results. */ \
    X(CONVERT,        "convert",        1)             /* The same value in another type. */ \
    X(TAG,            "tag",            1)             /* A dynamic value's IplTag. */ \
    X(CAST,           "cast",           1)            /* The same word, as another type. */ \
    \
    X(LIST,           "list",           IR_ANY_COUNT) \
    X(CONS,           "cons",           2) \
    X(IS_EMPTY,       "is_empty",       1) \
    X(HEAD,           "head",           1)            /* These four must not be given empty. */ \
    X(TAIL,           "tail",           1) \
    X(SET_TAIL,       "set_tail",       2)            /* Only for a list still being built. */ \
    X(UNWRAP,         "unwrap",         1) \
    X(SOME,           "some",           1) \
    X(ANCHOR,         "anchor",         0)            /* A headless cell in the frame, to build on. */ \
    X(DETACH,         "detach",         1)            /* Takes an anchor's tail away from it. */ \
    X(RECORD,         "record",         IR_ANY_COUNT) \
    X(FIELD,          "field",          1) \
    X(UPDATE,         "update",         2)            /* A copy with one field changed. */ \
    \
    X(NEW,            "new",            IR_ANY_COUNT)  /* An object with these fields. */ \
    X(SHAPE,          "shape",          1)             /* Of a dynamic pointer; < 0 for a string. */ \
    X(GET_FIELD,      "get_field",      1) \
    X(SET_FIELD,      "set_field",      2) \
    X(LENGTH,         "length",         1)             /* Of an array, as an int32. */ \
    X(GET_ITEM,       "get_item",       2)             /* These two fail if out of bounds. */ \
    X(SET_ITEM,       "set_item",       3) \
    \
    X(CALL,           "call",           IR_ANY_COUNT) \
    X(CALL_CLOSURE,   "call_closure",   IR_ANY_COUNT) /* The closure, then the arguments. */ \
    X(CALL_RUNTIME,   "call_runtime",   IR_ANY_COUNT) \
    X(LAMBDA,         "lambda",         1)            /* It reads no mutable outer variable. */ \
    X(CLOSURE,        "closure",        IR_ANY_COUNT) /* A function and the values it captures. */ \
    X(CAPTURED,       "captured",       1) \
    \
    X(PIPELINE,       "pipeline",       IR_ANY_COUNT) /* A source, stages and a sink: */ \
    X(FROM_LIST,      "from_list",      1)            /* see pipeline.h. */ \
    X(FROM_STREAM,    "from_stream",    1) \
    X(FROM_PAIRS,     "from_pairs",     2) \
    X(FROM_SERIES,    "from_series",    3) \
    X(FROM_COUNTDOWN, "from_countdown", 2) \
    X(FROM_RANGE,     "from_range",     3) \
    X(MAP,            "map",            IR_ANY_COUNT) \
    X(FILTER,         "filter",         IR_ANY_COUNT) \
    X(TAKE,           "take",           1) \
    X(FLATTEN,        "flatten",        0) \
    X(COLLECT,        "collect",        1) \
    X(REVERSE,        "reverse",        1) \
    X(COUNT,          "count",          0) \
    X(FOLD,           "fold",           IR_ANY_COUNT) \
    X(EXISTS,         "exists",         IR_ANY_COUNT) \
    X(FORALL,         "forall",         IR_ANY_COUNT) \
    X(FIND,           "find",           IR_ANY_COUNT) \
    X(EACH,           "each",           IR_ANY_COUNT)
// clang-format on

#define IR_OPERATION_ID(id, name, operand_count) IR_##id,
typedef enum {
    IR_OPERATIONS(IR_OPERATION_ID)
} IrOp;

typedef struct {
    const char *name;
    int operand_count;
} IrOpInfo;

extern const IrOpInfo ir_operations[];

typedef struct {
    const char *name;
    const IrType *type;
    size_t id; // Counts from 0 within the module, so a pass can keep its facts in an array.
    bool is_from_source; // The name is the programmer's, so it is the one to show.
    bool is_mutable;
    bool is_global; // Bound in the start function, and read by others.
    IplValue *home; // Of a global that outlasts its module: where it is, in this process.
} IrVar;

typedef struct {
    const char *name;
    size_t id;
} IrLabel;

typedef struct {
    IrVar **items;
    size_t count;
} IrParams;

typedef struct IrNode IrNode;

typedef struct IrFunction {
    const char *name;
    Span span;
    size_t id; // Its place in the module.
    IrParams params;
    const IrType *result;
    IrNode *body; // A statement. Unless the result is unit, it never runs past its end.
    // If the function is the code of a closure, this is the closure's type, and the closure itself
    // is the first parameter.
    const IrType *closure_type;
    // Of an entry: another with a different number of parameters, for the host to choose from.
    const struct IrFunction *overload;
    // If a host reads its arguments: how the language spells their types, and then the result's.
    // NULL if the language has no types.
    const char **type_names;
    bool is_from_source; // The programmer declared it.
    bool is_called_by_host;
    bool joins_tail_calls; // It makes or receives an IR_CALL_TAIL.
} IrFunction;

typedef enum {
    IR_CALL_PLAIN,
    IR_CALL_TAIL,      // It must reuse the caller's frame.
    IR_CALL_RECURSIVE, // It must not, so that endless recursion fails at every -O.
} IrCallKind;

struct IrNode {
    IrOp op;
    IrCallKind call_kind;
    bool is_static;   // A list, record or option whose every part is known while compiling.
    bool drains;      // A stage or sink that must let the stages before it run to the end.
    bool checks_late; // A FROM_PAIRS that may compare the lengths after its last item.
    // A SET_FIELD or SET_ITEM that the heap need not hear of: the value is no pointer, or a local
    // has held the object ever since it was made.
    bool is_unnoted;
    bool is_in_bounds; // A GET_ITEM or SET_ITEM that needs no check. Its index is an int.
    const IrType *type;
    Span span;
    size_t count;
    IrNode **operands;
    union {
        int64_t scalar;
        struct {
            const char *bytes;
            size_t size;
        } string;
        int64_t bound;              // BOUNDED_ADD, BOUNDED_SUB, BOUNDED_MUL
        IrVar *var;                 // GET, LET, SET, CLAIM
        IrLabel *label;             // BREAK, and a BLOCK that one leaves
        IrFunction *function;       // CALL, CLOSURE
        const IplFunction *runtime; // CALL_RUNTIME
        size_t index;    // FIELD, UPDATE, CAPTURED, GET_FIELD, SET_FIELD; the shape of a NEW
        IrParams params; // LAMBDA, and a stage or sink that has a body
    };
};

typedef VEC(IrNode *) IrNodes;

typedef struct {
    const char *name;
    IrFunction *function;
} IrExport;

typedef struct {
    Arena *arena;
    IrTypes *types;
    VEC(IrFunction *) functions;
    VEC(IrVar *) globals;
    VEC(const IrType *) shapes; // Of the arrays and objects. Two may have the same type.
    size_t var_count;
    size_t label_count;
    // The top level. It returns false if it has ended the program.
    IrFunction *start;
    IrFunction *entry;           // What is called after that, if anything.
    const IplHostSchema *host;   // What `main` hands the program to.
    VEC(IrFunction *) callbacks; // What else the host may call.
    VEC(IrExport) exports;       // What a C program may call.
    bool counts_steps;
    int64_t max_steps;
    bool is_brief; // It is expected to end sooner than optimising it would.
    // It is one of many in a process, and may be given closures that the others have made.
    bool is_open;
    bool is_only_library; // It has exports, and run by itself it would do nothing.
    bool is_for_debugger; // The passes keep the source's calls and variables.
} IrModule;

// Where a member lies in one of the runtime's structures, which are made of whole words.
#define WORD_OF(Type, member) (offsetof(Type, member) / sizeof(IplValue))

IrModule *ir_module_new(Arena *arena);

// Adds a function to the module. The caller gives it a body.
IrFunction *ir_function_new(IrModule *module, const char *name, Span span, IrParams params,
                            const IrType *result);
// The same for the function that is its top level.
IrFunction *ir_start_new(IrModule *module, Span span);
IrVar *ir_var_new(IrModule *module, const char *name, const IrType *type);
IrLabel *ir_label_new(IrModule *module, const char *name);
IrParams ir_params_new(IrModule *module, size_t count);

// Returns its place among the callbacks.
int64_t ir_add_callback(IrModule *module, IrFunction *function);

void ir_add_export(IrModule *module, const char *name, IrFunction *function);

bool ir_is_entry(const IrModule *module, const IrFunction *function);

// Whether it is the start function of an open module, and does nothing but return. To show it to
// someone who has asked about another function would only be noise.
bool ir_is_idle_start(const IrModule *module, const IrFunction *function);

static inline IrNode *ir_last(const IrNode *node) {
    return node->operands[node->count - 1];
}

// How many operands a walk has to visit. Static data holds no code, and may be large and shared.
static inline size_t ir_child_count(const IrNode *node) {
    return node->is_static ? 0 : node->count;
}

static inline bool ir_is_scalar_operation(IrOp op) {
    return op >= IR_ADD && op <= IR_CAST;
}

static inline bool ir_is_data_operation(IrOp op) {
    return op >= IR_LIST && op <= IR_UPDATE;
}

static inline bool ir_is_mutable_operation(IrOp op) {
    return op >= IR_NEW && op <= IR_SET_ITEM;
}

static inline bool ir_is_raw(IrOp op) {
    return op >= IR_RAW_ADD && op <= IR_RAW_REM;
}

// Whether it is a CONVERT that fails if the value does not fit. One from a dynamic value must be
// given what it asks for.
static inline bool ir_narrows(const IrNode *node) {
    return node->op == IR_CONVERT && ir_last(node)->type == &ir_int_type;
}

static inline bool ir_is_bounded(IrOp op) {
    return op >= IR_BOUNDED_ADD && op <= IR_BOUNDED_MUL;
}

static inline bool ir_is_comparison(IrOp op) {
    return op >= IR_EQUAL && op <= IR_GREATER_EQUAL;
}

// Whether the node's value can be written into the program as data.
static inline bool ir_is_constant(const IrNode *node) {
    return node->op == IR_SCALAR || node->op == IR_STRING || node->op == IR_EMPTY ||
           node->is_static;
}

// Whether the node costs nothing, and has the same value wherever it is in scope.
static inline bool ir_is_leaf(const IrNode *node) {
    return node->op == IR_SCALAR || node->op == IR_EMPTY ||
           (node->op == IR_GET && !node->var->is_mutable);
}

static inline bool ir_is_call(const IrNode *node) {
    return node->op == IR_CALL || node->op == IR_CALL_CLOSURE;
}

static inline bool ir_is_call_of(const IrNode *node, const IrFunction *function) {
    return node->op == IR_CALL && node->function == function;
}

// A block that nothing breaks out of, so that it is just one thing after another.
static inline bool ir_is_sequence(const IrNode *node) {
    return node->op == IR_BLOCK && !node->label;
}

// Whether the operand at `index` of an IF is one of its results, rather than a test.
static inline bool ir_is_branch(const IrNode *node, size_t index) {
    return index % 2 == 1 || index + 1 == node->count;
}

// Whether that operand's value becomes the node's, if it is reached.
static inline bool ir_is_result(const IrNode *node, size_t index) {
    return node->op == IR_IF ? ir_is_branch(node, index)
                             : ir_is_sequence(node) && index + 1 == node->count;
}

#endif
