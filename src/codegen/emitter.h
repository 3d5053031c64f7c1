// What the files that translate IR to LLVM IR share.
//
// In a register a bool is an i1, an int32 an i32, a float32 a float, a float64 a double, any other
// scalar an i64, and everything else a pointer. In immutable data, and as a runtime function's ANY
// argument, each is a whole word. An unboxed record is a structure of its fields, and an unboxed
// option one of a flag and its content.
#ifndef IPL_CODEGEN_EMITTER_H
#define IPL_CODEGEN_EMITTER_H

#include <llvm-c/Core.h>
#include <llvm-c/TargetMachine.h>

#include "codegen/conventions.h"
#include "codegen/parts.h"
#include "ir/describe.h"
#include "runtime/heap/heap.h"

// LLVM's C API has no name for this: see conventions.c.
enum {
    EMIT_TAIL_CONVENTION = 18
};

// Where a BREAK goes.
typedef struct {
    LLVMBasicBlockRef block;
    LLVMValueRef result; // The address for its value, if it has one.
} Exit;

// A block that raises a run-time error.
typedef struct {
    const IplFunction *function;
    Span span;
    LLVMBasicBlockRef block;
} Failure;

typedef struct DebugScope {
    LLVMMetadataRef metadata;
    const Source *source;
    size_t depth;
    const Span *extent;               // As in an IrVar.
    const struct DebugScope *earlier; // The one that was opened before it, and is still open.
} DebugScope;

typedef struct {
    LLVMDIBuilderRef builder;   // NULL without `-g`.
    LLVMDIBuilderRef positions; // The same, or one that only gives a listing its lines, or NULL.
    LLVMMetadataRef unit;
    Map files;
    Map sources; // From the metadata of each of those: see debug.c.
    Map types;
    Map copies;                  // From a variable to its view, unless that is its own memory.
    const DebugScope *scope;     // The latest. NULL in a function that has no positions.
    LLVMMetadataRef last_anchor; // The position of the function's latest: see debug_anchors.c.
    LLVMValueRef anchor_slot;    // What its anchors store to.
} Debug;

// The named struct of a record or an object, in output that is for reading.
typedef struct {
    const IrType *source;
    LLVMTypeRef type;
    bool is_shown; // A chosen function uses it.
} Layout;

typedef struct {
    VEC(Layout *) all;
    Map by_source;
    Map by_name;
} Layouts;

// A name for a value, in case no variable gives it one.
typedef struct {
    LLVMValueRef value;
    const char *name;
} SpareName;

typedef struct {
    Arena *arena;
    const IrModule *ir;
    const CodegenOptions *options;
    const Effort *effort;
    const Conventions *conventions;
    const Part *part;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTypeRef word;
    LLVMTypeRef pointer;

    // By id. A variable that is mutable or global has its address here, and any other its value.
    LLVMValueRef *functions;
    LLVMValueRef *vars;
    Exit *exits;

    VEC(const IrFunction *) to_define; // Those that have been declared.

    Map source_names; // From a value to the IrVar that it is named after, if that is the source's.

    // Constants that have been written already.
    Names texts;
    Map c_strings;
    Map strings;
    Map lists;
    Map closures;
    IrDescriber describer;

    Map bridges; // By signature: see tiers.c.
    VEC(LLVMValueRef) bridges_to_define;

    Debug debug;
    Layouts layouts;

    // The function being translated.
    LLVMValueRef function;
    LLVMBuilderRef locals; // Adds to its first block, where a local costs no stack in a loop.
    VEC(SpareName) spare_names;
    bool is_chosen; // It is among those that the options ask to be shown.
    bool is_optimised;
    bool is_cold; // The code is in a large program's out-of-line function, and outside its loops.
    Failure last_failure;
    size_t shortcut_count;
    size_t nodes_in_block;
    size_t copied_divisions;
} Emitter;

// program.c
// The caller sets `options`, `effort`, `conventions` and `part`.
Emitter *emitter_new(Arena *arena, const IrModule *ir, LLVMModuleRef module);
void emitter_free(Emitter *emitter);
void emit_program(Emitter *emitter);
// A function is translated only once something has asked for it.
LLVMValueRef emit_function(Emitter *emitter, const IrFunction *function);
// Adds the memory that holds a global, or another view of it. Every part means the same by it.
LLVMValueRef emit_global(Emitter *emitter, const char *prefix, const IrVar *var, LLVMTypeRef type);
// Whether it is one of the program's own, and not the allocator or an entry for a host.
bool emit_is_own(LLVMValueRef function);
// Whether a listing has only some of the functions, and none of the data.
bool emit_lists_excerpt(const Emitter *emitter);
bool emit_is_listed(const Emitter *emitter, LLVMValueRef function);
// Adds a function with internal linkage.
LLVMValueRef emit_add_function(Emitter *emitter, const char *name, LLVMTypeRef signature);
void emit_begin_function(Emitter *emitter, LLVMValueRef function);

// entries.c
void emit_entries(Emitter *emitter);
// The `code` of an IplCallable.
LLVMValueRef emit_host_code(Emitter *emitter, const IrFunction *function);

// tiers.c
// Returns the code to call for a closure whose first word is `home`.
LLVMValueRef emit_tiered_code(Emitter *emitter, LLVMValueRef home, LLVMTypeRef signature);
// The first takes the place of emit_entries, and the second follows the last function.
void emit_entrances(Emitter *emitter);
void emit_bridges(Emitter *emitter);

// optimise.c
// These two return a description of the problem, or NULL. `passes` is in the notation of `opt`.
const char *emit_optimise(Emitter *emitter, LLVMTargetMachineRef machine);
const char *emit_run_passes(const Emitter *emitter, LLVMTargetMachineRef machine,
                            const char *passes);
LLVMAttributeRef emit_attribute(Emitter *emitter, const char *name, uint64_t value);
void emit_mark(Emitter *emitter, LLVMValueRef function, const char *attribute);
void emit_mark_with(Emitter *emitter, LLVMValueRef function, const char *attribute, uint64_t value);
void emit_mark_call(Emitter *emitter, LLVMValueRef call, const char *attribute);
void emit_metadata(Emitter *emitter, LLVMValueRef instruction, const char *kind,
                   LLVMMetadataRef *parts, size_t count);
// Promises that the load or store never aliases an access of another class.
void emit_alias_class(Emitter *emitter, LLVMValueRef access, const char *name);
void emit_likely_branch(Emitter *emitter, LLVMValueRef test, LLVMBasicBlockRef likely,
                        LLVMBasicBlockRef unlikely);

// loops.c
// Returns a description of the problem, or NULL. At -O3, LLVM's own pipeline takes its place.
const char *emit_optimise_loops(Emitter *emitter, LLVMTargetMachineRef machine);
// Jumps to the top of a loop that LLVM is not to recognise. Returns where each round must end.
LLVMBasicBlockRef emit_disguised_entry(Emitter *emitter, LLVMBasicBlockRef top);

// liveness.c
// For after optimisation, at every level.
void emit_keep_objects_alive(Emitter *emitter);

// versions.c
// The value of a `memory` attribute that allows any reading and no writing.
uint64_t emit_only_reads_memory(void);
// For after optimisation.
void emit_suit_back_end(const Emitter *emitter);

// control.c
// Returns NULL for a statement.
LLVMValueRef emit_node(Emitter *emitter, const IrNode *node);
// The first `spare` places of the result are left for the caller to fill.
LLVMValueRef *emit_operands(Emitter *emitter, const IrNode *node, size_t spare);
LLVMTypeRef emit_variable_type(Emitter *emitter, const IrVar *var);
void emit_bind(Emitter *emitter, IrVar *var, LLVMValueRef value);
// In a listing the value takes the first name that it is offered, unless a variable gives it one.
void emit_offer_name(Emitter *emitter, LLVMValueRef value, const char *name);
LLVMBasicBlockRef emit_new_block(Emitter *emitter, const char *name);
void emit_start_block(Emitter *emitter, LLVMBasicBlockRef block);
// Whether the last statement left its block, so that nothing more can be added there.
bool emit_has_jumped(const Emitter *emitter);
// Polls for an interrupt, if the code is interruptible.
void emit_poll(Emitter *emitter, Span span);

// arithmetic.c
LLVMValueRef emit_scalar_operation(Emitter *emitter, const IrNode *node);
// Calls an intrinsic that takes one number, or two of one type.
LLVMValueRef emit_intrinsic(Emitter *emitter, const char *name, LLVMValueRef *operands);
// The divisor must be positive.
LLVMValueRef emit_floor_divide(Emitter *emitter, LLVMValueRef dividend, LLVMValueRef divisor);

// allocation.c
LLVMValueRef emit_allocate(Emitter *emitter, IplContent content, size_t words, Span span);
// Follows the store of `value` in `slot`.
void emit_write_barrier(Emitter *emitter, LLVMValueRef slot, LLVMValueRef value);
// Defines the allocator's fast path, after optimisation. Returns whether it must now be inlined.
bool emit_allocator(Emitter *emitter);

// shortcuts.c
LLVMValueRef emit_shortcut_or_call(Emitter *emitter, const IplFunction *callee, Span span,
                                   LLVMValueRef *arguments);

// mutable.c
LLVMValueRef emit_mutable_operation(Emitter *emitter, const IrNode *node);
// What ipl_call_chain_enter does, or with no `call` ipl_call_chain_leave.
void emit_call_chain(Emitter *emitter, LLVMValueRef depth, LLVMValueRef call);
// These two tell LLVM what it needs to keep values in registers while a loop stores to a vector.
// `holder` is the alias class of what the load reads.
void emit_hint_at_load(Emitter *emitter, LLVMValueRef load, const IrType *type, const char *holder);
// `value` is a function or a call, and `index` that of a parameter or of the result.
void emit_hint_at_call(Emitter *emitter, LLVMValueRef value, LLVMAttributeIndex index,
                       const IrType *type);

// variants.c
LLVMTypeRef emit_unboxed_variant_type(Emitter *emitter, const IrType *type);
LLVMValueRef emit_case_operation(Emitter *emitter, const IrNode *node,
                                 const LLVMValueRef *operands);
// The address of a boxed variant's object. It must have that case.
LLVMValueRef emit_case_object(Emitter *emitter, LLVMValueRef variant, const IrType *type,
                              size_t case_index);
// The variant that a VARIANT node makes, given its object.
LLVMValueRef emit_case_at(Emitter *emitter, const IrNode *node, LLVMValueRef object,
                          const LLVMValueRef *data);
// Makes a boxed variant. If the node is static, `data` must be constant words.
LLVMValueRef emit_variant(Emitter *emitter, const IrNode *node, const LLVMValueRef *data);

// objects.c
LLVMValueRef emit_data_operation(Emitter *emitter, const IrNode *node);
// These two take a record type that is boxed or not.
LLVMValueRef emit_record(Emitter *emitter, const IrType *type, const LLVMValueRef *fields,
                         Span span);
LLVMValueRef emit_field(Emitter *emitter, LLVMValueRef record, const IrType *type, size_t index);
LLVMValueRef emit_closure(Emitter *emitter, const IrNode *node);
LLVMValueRef emit_word_address(Emitter *emitter, LLVMValueRef object, size_t index);
IplContent emit_content_of(const IrType *record);
LLVMValueRef emit_make_filled(Emitter *emitter, IplContent content, const LLVMValueRef *words,
                              size_t count, Span span);
LLVMValueRef emit_make_object(Emitter *emitter, const LLVMValueRef *words, size_t count, Span span);
LLVMValueRef emit_load(Emitter *emitter, LLVMValueRef object, size_t index, const IrType *type,
                       const char *name);
void emit_store(Emitter *emitter, LLVMValueRef object, size_t index, LLVMValueRef value);

// calls.c
LLVMTypeRef emit_signature(Emitter *emitter, const IrFunction *function);
unsigned emit_convention(const Emitter *emitter, const IrFunction *function);
LLVMValueRef emit_call(Emitter *emitter, const IrNode *node);
LLVMValueRef emit_call_to(Emitter *emitter, LLVMValueRef function, LLVMValueRef *arguments,
                          size_t count);
LLVMValueRef emit_runtime_call(Emitter *emitter, const IplFunction *callee, Span span,
                               LLVMValueRef *arguments);
LLVMValueRef emit_runtime_function(Emitter *emitter, const IplFunction *callee);
// The text that a run-time error there begins with.
LLVMValueRef emit_site(Emitter *emitter, Span span);
LLVMValueRef emit_runtime_variable(Emitter *emitter, IplVariableId id);
// Calls a runtime function that never returns, if `test` is true.
void emit_fail_if(Emitter *emitter, LLVMValueRef test, const IplFunction *failure, Span span);
void emit_fail_with_if(Emitter *emitter, LLVMValueRef test, const IplFunction *failure, Span span,
                       LLVMValueRef *arguments);

// layouts.c
// The address of a field of a boxed record, or of one that an object does not inherit. For any
// other type, `index` counts words.
LLVMValueRef emit_field_address(Emitter *emitter, LLVMValueRef object, const IrType *type,
                                size_t index);
// The struct for a record's or an object's memory, or for an unboxed record. NULL unless the type
// has a name, and the output is for reading.
LLVMTypeRef emit_named_struct(Emitter *emitter, const IrType *type);
// If the optimiser has made this instruction of a field's address, replaces it with the original.
void emit_restore_field_address(Emitter *emitter, LLVMBuilderRef builder, LLVMValueRef instruction);
// If the type is a named struct, a listing is to define it.
void emit_note_layout(Emitter *emitter, LLVMTypeRef type);
// The struct's definition, with the names of its fields in a comment.
const char *emit_define_layout(Arena *arena, const Layout *layout);

// llvm_listing.c
void emit_put_failures_last(LLVMValueRef function);
// Listings are in the IR module's arena, which is safe since text is always one part.
Listing emit_llvm_listing(Emitter *emitter);
// Adds the LLVM IR as it is now to the options' dumps, if they have any.
void emit_dump(Emitter *emitter, const char *name);

// assembly_listing.c
// `text` is what the back end has made of the emitter's module.
Listing emit_assembly_listing(Emitter *emitter, Bytes text);

// debug.c
// These give a line with no text, that says where an instruction or a function came from.
ListingLine emit_origin_of_instruction(const Emitter *emitter, LLVMValueRef instruction);
ListingLine emit_origin_of_function(const Emitter *emitter, LLVMValueRef function);
// The source that the back end means by this path, or NULL.
const Source *emit_debug_source_at(const Emitter *emitter, const char *path);
void emit_debug_start(Emitter *emitter);
void emit_debug_function(Emitter *emitter, const IrFunction *function);
// Gives this position to the instructions that follow, and returns the one before.
LLVMMetadataRef emit_debug_move(Emitter *emitter, Span span);
// The same for the position of a node.
LLVMMetadataRef emit_debug_enter(Emitter *emitter, const IrNode *node);
void emit_debug_finish(Emitter *emitter);
LLVMMetadataRef emit_debug_file(Emitter *emitter, const Source *source);
LLVMMetadataRef emit_debug_location(Emitter *emitter, const DebugScope *within, Span span);
void emit_debug_open_scope(Emitter *emitter, const IrVar *var, Span span);

// debug_anchors.c
// Marks where a breakpoint stops, if the current position is on a new line.
void emit_debug_anchor(Emitter *emitter);
// Keeps a call from being merged with another, whose caller would be at a different line.
void emit_debug_keep_apart(Emitter *emitter, LLVMValueRef call);
// Follows the optimiser.
void emit_debug_settle(Emitter *emitter);

// debug_values.c
// This is called once for each function, as its code is begun.
void emit_debug_prepare(Emitter *emitter, const IrFunction *function);
LLVMMetadataRef emit_debug_signature(Emitter *emitter, const IrFunction *function);
void emit_debug_global(Emitter *emitter, const IrVar *var);
// Follows emit_bind. `position` counts the parameters from 1, and is 0 for any other variable.
void emit_debug_bind(Emitter *emitter, const IrVar *var, LLVMValueRef value, Span span,
                     unsigned position);
// Follows an assignment.
void emit_debug_update(Emitter *emitter, const IrVar *var, LLVMValueRef value);

// values.c
LLVMTypeRef emit_type(Emitter *emitter, const IrType *type);
LLVMValueRef emit_word(Emitter *emitter, int64_t value);
LLVMValueRef emit_to_word(Emitter *emitter, LLVMValueRef value);
LLVMValueRef emit_from_word(Emitter *emitter, LLVMValueRef word, const IrType *type);
LLVMValueRef emit_constant(Emitter *emitter, const IrNode *node);
// Returns the address of read-only memory that holds these members, each a word.
LLVMValueRef emit_static(Emitter *emitter, const char *name, LLVMValueRef *members, size_t count);
LLVMValueRef emit_c_string(Emitter *emitter, const char *text, const char *name);
// Materialises the description as read-only data, and returns its address.
LLVMValueRef emit_description(Emitter *emitter, IrDescription *description);

#endif
