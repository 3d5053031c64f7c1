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
#include "runtime/tiers.h"

enum {
    IR_ANY = -1 // As a number of operands.
};

// Each operation is in one group. They are bits, so that a predicate can ask for several at once.
typedef enum {
    IR_GROUP_VALUE = 1 << 0,
    IR_GROUP_VARIABLE = 1 << 1, // The node has a `var`.
    IR_GROUP_CONTROL = 1 << 2,
    IR_GROUP_ARITHMETIC = 1 << 3,
    IR_GROUP_BOUNDED = 1 << 4, // The node has a `bound`.
    IR_GROUP_RAW = 1 << 5,
    IR_GROUP_COMPARISON = 1 << 6,
    IR_GROUP_LOGIC = 1 << 7,
    IR_GROUP_SELECT = 1 << 8,
    IR_GROUP_CONVERSION = 1 << 9,
    IR_GROUP_DATA = 1 << 10,    // Lists, options, records and variants.
    IR_GROUP_MUTABLE = 1 << 11, // Arrays, vectors and objects.
    IR_GROUP_FUNCTION = 1 << 12,
    IR_GROUP_SOURCE = 1 << 13,
    IR_GROUP_STAGE = 1 << 14,
    IR_GROUP_SINK = 1 << 15,
} IrGroup;

// Each row is an operation, its name in print, its group, and how many operands it takes. Nothing
// depends on the order of the rows.
// clang-format off
#define IR_OPERATIONS(X) \
    X(SCALAR,         "scalar",         VALUE,      0)      /* Or a dynamic non-pointer. */ \
    X(STRING,         "string",         VALUE,      0) \
    X(EMPTY,          "empty",          VALUE,      0)      /* The empty list, option or set. */ \
    X(TYPE_INFO,      "type_info",      VALUE,      0)      /* Its type, as an IplType. */ \
    X(UNREACHABLE,    "unreachable",    VALUE,      0)      /* A value that is never used. */ \
    X(GET,            "get",            VARIABLE,   0) \
    X(LET,            "let",            VARIABLE,   1)      /* Binds to the end of the block. */ \
    X(SET,            "set",            VARIABLE,   1) \
    X(OWNERSHIP,      "ownership",      VARIABLE,   0)      /* The address of an IplOwnership. */ \
    \
    X(BLOCK,          "block",          CONTROL,    IR_ANY) /* Its value is its last operand's. */ \
    X(IF,             "if",             CONTROL,    IR_ANY) /* Test, result, ..., otherwise. */ \
    X(SWITCH,         "switch",         CONTROL,    IR_ANY) /* An int, results, otherwise. */ \
    X(LOOP,           "loop",           CONTROL,    1) \
    X(BREAK,          "break",          CONTROL,    IR_ANY) /* Leaves a block, with any value. */ \
    X(RETURN,         "return",         CONTROL,    1) \
    X(STEP,           "step",           CONTROL,    0)      /* Counts towards the step limit. */ \
    X(CHECK_STACK,    "check_stack",    CONTROL,    0) \
    X(BRANCH,         "branch",         CONTROL,    0)      /* For the prover: see claims.h. */ \
    \
    X(ADD,            "add",            ARITHMETIC, 2)      /* These five fail on overflow. */ \
    X(SUBTRACT,       "subtract",       ARITHMETIC, 2) \
    X(MULTIPLY,       "multiply",       ARITHMETIC, 2) \
    X(DIVIDE,         "divide",         ARITHMETIC, 2)      /* Euclidean, as is the remainder. */ \
    X(REMAINDER,      "remainder",      ARITHMETIC, 2) \
    X(ADD_IN_RANGE,   "add_in_range",   ARITHMETIC, 2)      /* Known not to overflow. */ \
    X(ADD_SATURATING, "add_saturating", ARITHMETIC, 2) \
    X(BOUNDED_ADD,    "bounded_add",    BOUNDED,    2)      /* These three give nan for nan, or */ \
    X(BOUNDED_SUB,    "bounded_sub",    BOUNDED,    2)      /* for a result outside 0..bound. */ \
    X(BOUNDED_MUL,    "bounded_mul",    BOUNDED,    2) \
    X(RAW_ADD,        "raw_add",        RAW,        2)      /* These five wrap an integer, and */ \
    X(RAW_SUB,        "raw_sub",        RAW,        2)      /* round a float. Integer division */ \
    X(RAW_MUL,        "raw_mul",        RAW,        2)      /* truncates, and fails only for 0. */ \
    X(RAW_DIV,        "raw_div",        RAW,        2) \
    X(RAW_REM,        "raw_rem",        RAW,        2) \
    X(EQUAL,          "equal",          COMPARISON, 2)      /* These six compare scalars; the */ \
    X(NOT_EQUAL,      "not_equal",      COMPARISON, 2)      /* first two also dynamic words. */ \
    X(LESS,           "less",           COMPARISON, 2) \
    X(LESS_EQUAL,     "less_equal",     COMPARISON, 2) \
    X(GREATER,        "greater",        COMPARISON, 2) \
    X(GREATER_EQUAL,  "greater_equal",  COMPARISON, 2) \
    X(NOT,            "not",            LOGIC,      1) \
    X(AND,            "and",            LOGIC,      2)      /* These three evaluate both sides: */ \
    X(OR,             "or",             LOGIC,      2)      /* two bools, or two ints' bits. */ \
    X(XOR,            "xor",            LOGIC,      2) \
    X(SHIFT_LEFT,     "shift_left",     ARITHMETIC, 2)      /* These three take the distance */ \
    X(SHIFT_RIGHT,    "shift_right",    ARITHMETIC, 2)      /* modulo 64. Two shift in zeros, */ \
    X(SHIFT_SIGNED,   "shift_signed",   ARITHMETIC, 2)      /* and this one the sign. */ \
    X(MATHS,          "maths",          ARITHMETIC, IR_ANY) /* See maths.h. */ \
    X(SELECT,         "select",         SELECT,     3)      /* An IF that evaluates both sides. */ \
    X(CONVERT,        "convert",        CONVERSION, 1)      /* The same value in another type. */ \
    X(TAG,            "tag",            CONVERSION, 1)      /* A dynamic value's IplTag. */ \
    X(CAST,           "cast",           CONVERSION, 1)      /* The same word, as another type. */ \
    \
    X(LIST,           "list",           DATA,       IR_ANY) \
    X(CONS,           "cons",           DATA,       2) \
    X(IS_EMPTY,       "is_empty",       DATA,       1) \
    X(HEAD,           "head",           DATA,       1)      /* These four never take empty. */ \
    X(TAIL,           "tail",           DATA,       1) \
    X(SET_TAIL,       "set_tail",       DATA,       2)      /* Of a new cell, or fills a hole. */ \
    X(HOLE,           "hole",           DATA,       1)      /* The address of a field. */ \
    X(PREFETCH,       "prefetch",       DATA,       1)      /* The memory before a node. */ \
    X(REUSE,          "reuse",          DATA,       2)      /* A dead node, and a constructor. */ \
    X(UNWRAP,         "unwrap",         DATA,       1) \
    X(SOME,           "some",           DATA,       1) \
    X(ANCHOR,         "anchor",         DATA,       0)      /* A cell or a hole, on the stack. */ \
    X(DETACH,         "detach",         DATA,       1)      /* Takes an anchor's tail away. */ \
    X(RECORD,         "record",         DATA,       IR_ANY) \
    X(FIELD,          "field",          DATA,       1) \
    X(UPDATE,         "update",         DATA,       2)      /* A copy with one field changed. */ \
    X(VARIANT,        "variant",        DATA,       IR_ANY) /* A case with this data. */ \
    X(CASE_OF,        "case_of",        DATA,       1)      /* The index of a variant's case. */ \
    X(CASE_FIELD,     "case_field",     DATA,       1)      /* It must have that case. */ \
    \
    X(NEW,            "new",            MUTABLE,    IR_ANY) /* An object with these fields. */ \
    X(SHAPE,          "shape",          MUTABLE,    1)      /* Of a pointer; < 0 for a string. */ \
    X(GET_FIELD,      "get_field",      MUTABLE,    1) \
    X(SET_FIELD,      "set_field",      MUTABLE,    2) \
    X(LENGTH,         "length",         MUTABLE,    1)      /* Of the type of an index. */ \
    X(GET_ITEM,       "get_item",       MUTABLE,    2)      /* These two fail if out of bounds. */ \
    X(SET_ITEM,       "set_item",       MUTABLE,    3) \
    X(PUSH,           "push",           MUTABLE,    2)      /* These two are only for vectors. */ \
    X(POP,            "pop",            MUTABLE,    1)      /* It fails if there is no item. */ \
    \
    X(CALL,           "call",           FUNCTION,   IR_ANY) \
    X(CALL_CLOSURE,   "call_closure",   FUNCTION,   IR_ANY) /* The closure, then the arguments. */ \
    X(CALL_RUNTIME,   "call_runtime",   FUNCTION,   IR_ANY) \
    X(LAMBDA,         "lambda",         FUNCTION,   1)      /* It captures nothing mutable. */ \
    X(CLOSURE,        "closure",        FUNCTION,   IR_ANY) /* A function and its captures. */ \
    X(CAPTURED,       "captured",       FUNCTION,   1) \
    \
    X(PIPELINE,       "pipeline",       CONTROL,    IR_ANY) /* A source, stages and a sink: */ \
    X(FROM_LIST,      "from_list",      SOURCE,     1)      /* see pipeline.h. */ \
    X(FROM_STREAM,    "from_stream",    SOURCE,     1) \
    X(FROM_PAIRS,     "from_pairs",     SOURCE,     2) \
    X(FROM_SERIES,    "from_series",    SOURCE,     3) \
    X(FROM_COUNTDOWN, "from_countdown", SOURCE,     2) \
    X(FROM_RANGE,     "from_range",     SOURCE,     3) \
    X(FROM_KEYS,      "from_keys",      SOURCE,     2) \
    X(FROM_ENTRIES,   "from_entries",   SOURCE,     2) \
    X(FROM_VECTOR,    "from_vector",    SOURCE,     1) \
    X(FROM_CHARS,     "from_chars",     SOURCE,     2) \
    X(FROM_LINES,     "from_lines",     SOURCE,     1) \
    X(MAP,            "map",            STAGE,      IR_ANY) \
    X(FILTER,         "filter",         STAGE,      IR_ANY) \
    X(TAKE,           "take",           STAGE,      1) \
    X(DROP,           "drop",           STAGE,      1) \
    X(TAKE_WHILE,     "take_while",     STAGE,      IR_ANY) \
    X(DROP_WHILE,     "drop_while",     STAGE,      IR_ANY) \
    X(ZIP,            "zip",            STAGE,      1) \
    X(INDEXED,        "indexed",        STAGE,      0) \
    X(NONEMPTY,       "nonempty",       STAGE,      1) \
    X(FLATTEN,        "flatten",        STAGE,      0) \
    X(COLLECT,        "collect",        SINK,       1) \
    X(REVERSE,        "reverse",        SINK,       1) \
    X(COUNT,          "count",          SINK,       0) \
    X(FOLD,           "fold",           SINK,       IR_ANY) \
    X(EXISTS,         "exists",         SINK,       IR_ANY) \
    X(FORALL,         "forall",         SINK,       IR_ANY) \
    X(FIND,           "find",           SINK,       IR_ANY) \
    X(EACH,           "each",           SINK,       IR_ANY)
// clang-format on

#define IR_OPERATION_ID(id, name, group, operand_count) IR_##id,
typedef enum {
    IR_OPERATIONS(IR_OPERATION_ID)
} IrOp;

typedef struct {
    const char *name;
    IrGroup group;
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
    // It may point to an anchor, or to an object that is still being filled in with no write
    // barrier. Such a pointer must stay on the stack, where the collector notices it.
    bool is_unfinished;
    IplValue *home; // Of a global that other modules share: where it is, in this process.
    // The only part of the source where its name holds, if that is less than the rest of its
    // block. Code from elsewhere can end up in the block, such as a later arm or a later stage.
    const Span *extent;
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
    // What a list of calls names as the caller: the function that the programmer wrote around this
    // code. NULL at the top level.
    const char *source_name;
    // If it may be one of several copies: the name by which a debugger knows them all.
    const char *shared_name;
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
    IplCode *home;       // In a tiered program that is running: what its closures point to.
    bool is_from_source; // The programmer declared it.
    bool is_scaffolding; // It runs none of the source, so a debugger is not told of it.
    bool is_called_by_host;
    // Its calls are too rare to be worth compile time. It is not inlined, it keeps its signature,
    // and outside its loops it allocates by calling the runtime.
    bool is_out_of_line;
    bool is_thunk;         // It only passes a call on, and is not worth a copy of its callee.
    bool joins_tail_calls; // It makes or receives an IR_CALL_TAIL.
} IrFunction;

typedef enum {
    IR_CALL_PLAIN,
    IR_CALL_TAIL,      // It must reuse the caller's frame.
    IR_CALL_RECURSIVE, // It must not, so that endless recursion fails at every -O.
} IrCallKind;

// Compiling is bound by memory, so the flags are bits, and a node takes 64 bytes.
struct IrNode {
    IrOp op;
    IrCallKind call_kind : 8;
    bool is_static : 1;   // A list, record, variant or option whose every part is a constant.
    bool drains : 1;      // A stage or sink that must let the stages before it run to the end.
    bool is_lazy : 1;     // A COLLECT that makes items on demand, or its FROM_LIST: see pipeline.h.
    bool stays_open : 1;  // A FROM_LINES that leaves the rest of its lines to another.
    bool checks_late : 1; // A FROM_PAIRS that may compare the lengths after its last item.
    // A SET_FIELD or SET_ITEM that needs no write barrier: the value is not a pointer, or a local
    // has held the object ever since it was allocated.
    bool is_unnoted : 1;
    bool is_noted : 1;     // A SET_TAIL that needs one, since its hole may be in a reused node.
    bool is_in_bounds : 1; // A GET_ITEM or SET_ITEM that needs no check. Its index is an int.
    bool is_in_range : 1;  // An int's sum, difference or product that is known not to overflow.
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
        int64_t bound;      // BOUNDED_ADD, BOUNDED_SUB, BOUNDED_MUL
        uint64_t unchanged; // REUSE: a bit for each field that it need not store.
        // A division of ints by a variable, in a unit: if positive, the only divisor so far.
        int64_t usual_divisor;
        IrVar *var;                 // GET, LET, SET, OWNERSHIP
        IrLabel *label;             // BREAK, and a BLOCK that one leaves
        IrFunction *function;       // CALL, CLOSURE
        const IplFunction *runtime; // CALL_RUNTIME
        const int64_t *keys;        // SWITCH: one for each result but the last. No two are equal.
        struct {
            // FIELD, UPDATE, CASE_FIELD, HOLE, CAPTURED, GET_FIELD, SET_FIELD; the shape of a NEW;
            // the IrMathsId of a MATHS; the IrBranch of a BRANCH
            size_t index;
            size_t case_index; // VARIANT, CASE_FIELD, HOLE
        };
        IrParams params; // LAMBDA, and a stage or sink that has a body
    };
};

typedef VEC(IrNode *) IrNodes;

typedef struct {
    const char *name;
    IrFunction *function;
} IrExport;

typedef struct IrClaims IrClaims; // See claims.h.

typedef struct {
    Arena *arena;
    IrTypes *types;
    VEC(IrFunction *) functions;
    VEC(IrVar *) globals;
    VEC(const IrType *) shapes; // Of the arrays and objects. Two may have the same type.
    size_t var_count;
    IrVar *recent_vars; // The array that the latest variable is in.
    size_t label_count;
    // The top level. It returns false if it has ended the program.
    IrFunction *start;
    IrFunction *entry;           // What is called after that, if anything.
    const IplHostSchema *host;   // What `main` hands the program to.
    VEC(IrFunction *) callbacks; // What else the host may call.
    VEC(IrExport) exports;       // What a C program may call.
    IrClaims *claims;            // Only a module for the prover has them, and BRANCH nodes.
    bool counts_steps;
    int64_t max_steps;
    int64_t max_depth; // If not 0, its own code counts nested calls, and fails at this many.
    bool is_tiered;    // It starts in the evaluator, and its hot parts are compiled as it runs.
    // It is one of several modules in a process, as at the prompt, and may be given closures that
    // the others have made.
    bool is_open;
    bool is_only_library; // It has exports, and run by itself it would do nothing.
    bool is_for_debugger; // The passes keep the source's calls and variables.
    bool lists_calls;     // The passes are to make a run-time error list the calls that led to it.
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

// Whether this is an open module's start function that only returns. Listings leave it out as
// noise.
bool ir_is_idle_start(const IrModule *module, const IrFunction *function);

static inline IrNode *ir_last(const IrNode *node) {
    return node->operands[node->count - 1];
}

// How many operands a walk has to visit. Static data holds no code, and may be large and shared.
static inline size_t ir_child_count(const IrNode *node) {
    return node->is_static ? 0 : node->count;
}

// `groups` is a set of IrGroup bits.
static inline bool ir_is_in(IrOp op, unsigned groups) {
    return (ir_operations[op].group & groups) != 0;
}

static inline bool ir_is_scalar_operation(IrOp op) {
    return ir_is_in(op, IR_GROUP_ARITHMETIC | IR_GROUP_BOUNDED | IR_GROUP_RAW |
                            IR_GROUP_COMPARISON | IR_GROUP_LOGIC | IR_GROUP_SELECT |
                            IR_GROUP_CONVERSION);
}

static inline bool ir_is_data_operation(IrOp op) {
    return ir_is_in(op, IR_GROUP_DATA);
}

static inline bool ir_is_mutable_operation(IrOp op) {
    return ir_is_in(op, IR_GROUP_MUTABLE);
}

// Whether the node copies a flat record out of a vector or into one. That record may be unboxed.
static inline bool ir_copies_flat_item(const IrNode *node) {
    bool has_item = node->op == IR_GET_ITEM || node->op == IR_SET_ITEM || node->op == IR_PUSH ||
                    node->op == IR_POP;
    const IrType *whole = has_item ? node->operands[0]->type : NULL;
    return whole && whole->kind == TYPE_VECTOR && ir_flat_word_count(whole->parts[0]) > 0;
}

static inline bool ir_is_raw(IrOp op) {
    return ir_is_in(op, IR_GROUP_RAW);
}

static inline bool ir_is_raw_division(IrOp op) {
    return op == IR_RAW_DIV || op == IR_RAW_REM;
}

// Whether the node is a CONVERT from int to int32, which fails if the value does not fit. A CONVERT
// from a dynamic value checks nothing: its operand must already have the right tag. One from a
// float64 to an int truncates, and means nothing if that does not fit.
static inline bool ir_narrows(const IrNode *node) {
    return node->op == IR_CONVERT && node->type == &ir_int32_type &&
           ir_last(node)->type == &ir_int_type;
}

static inline bool ir_is_bounded(IrOp op) {
    return ir_is_in(op, IR_GROUP_BOUNDED);
}

static inline bool ir_is_comparison(IrOp op) {
    return ir_is_in(op, IR_GROUP_COMPARISON);
}

static inline bool ir_is_equality(IrOp op) {
    return op == IR_EQUAL || op == IR_NOT_EQUAL;
}

// Whether the node's value can be written into the program as data.
static inline bool ir_is_constant(const IrNode *node) {
    return node->op == IR_SCALAR || node->op == IR_STRING || node->op == IR_EMPTY ||
           node->is_static;
}

static inline bool ir_is_bare_case(const IrNode *node) {
    return node->op == IR_VARIANT && node->count == 0;
}

// Whether the node costs nothing, and has the same value wherever it is in scope.
static inline bool ir_is_leaf(const IrNode *node) {
    return node->op == IR_SCALAR || node->op == IR_EMPTY || ir_is_bare_case(node) ||
           (node->op == IR_GET && !node->var->is_mutable);
}

static inline bool ir_is_call(const IrNode *node) {
    return node->op == IR_CALL || node->op == IR_CALL_CLOSURE;
}

static inline bool ir_is_call_of(const IrNode *node, const IrFunction *function) {
    return node->op == IR_CALL && node->function == function;
}

// Whether the node is a block with no label, whose operands simply run in order.
static inline bool ir_is_sequence(const IrNode *node) {
    return node->op == IR_BLOCK && !node->label;
}

// Whether the node runs just one of its branches.
static inline bool ir_is_choice(const IrNode *node) {
    return node->op == IR_IF || node->op == IR_SWITCH;
}

// Whether the operand at `index` of a choice is one of its results, rather than a test.
static inline bool ir_is_branch(const IrNode *node, size_t index) {
    return node->op == IR_SWITCH ? index > 0 : index % 2 == 1 || index + 1 == node->count;
}

// Which of a SWITCH's results this value of its selector chooses, counting from 0.
static inline size_t ir_branch_for(const IrNode *node, int64_t value) {
    size_t branch = 0;
    while (branch + 2 < node->count && node->keys[branch] != value)
        branch++;
    return branch;
}

// Whether the value of the operand at `index` becomes the node's, if it is reached.
static inline bool ir_is_result(const IrNode *node, size_t index) {
    return ir_is_choice(node) ? ir_is_branch(node, index)
                              : ir_is_sequence(node) && index + 1 == node->count;
}

#endif
