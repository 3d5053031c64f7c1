// A file with all that it imports, as each phase hands it to the next: resolve/ fills in the files
// and their scopes, protocol/ the events, and check/ the typed trees.
#ifndef IPL_FRONTEND_IPL_PROGRAM_H
#define IPL_FRONTEND_IPL_PROGRAM_H

#include "frontend/frontend.h"
#include "frontend/ipl/resolve/declaration.h"
#include "hosts/venue/schema.h"
#include "ir/claims.h"

// A message, an action or a state may come to this many fields, with those of its records.
enum {
    PROGRAM_MAX_FIELDS = 20000
};

typedef struct Builtin Builtin; // See builtins.h.
typedef struct Layout Layout;   // These two are in check/typed.h.
typedef struct Typed Typed;

typedef enum {
    SYMBOL_VARIABLE,
    SYMBOL_FUNCTION,
    SYMBOL_BUILTIN,
} SymbolKind;

// What a name in an expression can mean, apart from a case of an enum.
typedef struct Symbol {
    SymbolKind kind;
    Name name;
    Span span;
    File *file; // NULL unless it is declared at the top level.
    // NULL until the checker has come to a variable's `let`. A builtin has a new one at each use.
    Term *type;
    struct Symbol *replaced; // What had its name before, at the top level of its file.
    Function *function;
    const Builtin *builtin;
    struct Symbol *overload; // A builtin of the same name that takes one more argument, or NULL.
    bool is_private;
    bool is_faulty;  // Its declaration has had an error, so its uses get none.
    bool is_earlier; // An earlier input at the prompt declared it.

    // A variable.
    bool is_assigned;
    bool is_shared; // It is at the top level, and a function reads it.
    bool is_state;  // An `internal` block.
    bool is_flexible;
    bool is_unnamed;       // The checker has made it up.
    bool has_written_type; // It is a variable or a parameter whose type is not inferred.
    const Typed *initial;  // The value that its `let` gives it, or NULL.
    bool is_copy;          // It is a parameter, or a loop or a pattern gives it its value.
    bool has_closed_type;  // Nothing is left for a later statement to infer.
    IplValue *home;        // At a prompt, where a top-level one has its value between inputs.

    // For finding reads of a top-level variable before its `let`.
    size_t order;                     // How many get their values before it.
    VEC(struct Symbol *) users;       // The functions that mention this symbol.
    const struct Symbol *latest_read; // The last top-level variable that a call of this can read.
} Symbol;

typedef VEC(Symbol *) Symbols;

typedef enum {
    FUNCTION_DECLARED,
    FUNCTION_PROCEDURE,
    FUNCTION_HANDLER, // A `receive`, or an arm of a `reject`.
    FUNCTION_FORMULA, // A condition, reason, default or invariant. Its body is an expression.
} FunctionKind;

typedef struct {
    Identifier name;
    TypeRef *type;
} Parameter;

// What some code does with the values of a type, which not every type allows.
typedef enum {
    DEMAND_COMPARING,
    DEMAND_PRINTING,
    DEMAND_READING,
    DEMAND_FIXED_KEYS, // No set or map within it may have an array in its keys.
} DemandKind;

typedef struct {
    DemandKind kind;
    Term *type;
    Span span;
} Demand;

// A place that names a generic function.
typedef struct {
    Function *function;
    Term **arguments; // One for each type parameter.
    Span span;
    Function *user; // NULL at the top level.
} GenericUse;

typedef VEC(const GenericUse *) GenericUses;

struct Function {
    FunctionKind kind;
    Symbol symbol;
    Generics generics;
    VEC(Parameter) parameters;
    TypeRef *result; // NULL if it has none.
    const Syntax *body;
    const Condition *condition; // The one that it tests or gives the reason for, or NULL.
    Name withheld;              // Of a `missingfield` arm: the parameter that it lacks.
    Name shown_name;            // What a list of calls has for a hook.
    Mark mark;
    bool is_invariant;
    bool is_builtin; // It is from lib/builtins.ipl.

    // The checker fills these in.
    Term *signature;
    Symbols variables; // One for each parameter.
    Typed *typed_body;
    // These two are those in its body that depend on its type parameters.
    VEC(Demand) demands;
    GenericUses uses;
};

// A name may have one meaning in each of these.
typedef enum {
    SPACE_VALUES,   // It leads to a Symbol.
    SPACE_TYPES,    // These two lead to a Declaration.
    SPACE_MESSAGES, //
    SPACE_OUTBOUND, // It leads to an Event.
    SPACE_FIELDS,   // These two lead to the Members of that name, since many types may have one.
    SPACE_CASES,    //
    SPACE_COUNT
} Space;

typedef struct {
    const Syntax *syntax;
    File *file;
    Name qualifier; // The name after `as`, or else the file's.
    bool has_alias;
    bool is_private;
} FileImport;

typedef VEC(File *) Files;

struct File {
    // Without its extension, and unless another file has that name, without its folder. It is NULL
    // for the file that is being compiled.
    Name name;
    const Source *source;
    SyntaxFile syntax; // It is empty for XML.
    size_t rank;       // Its place among the program's files.
    VEC(FileImport) imports;
    Declarations declarations;
    const char *begin_string; // The version of FIX that it says it is for, or NULL.
    bool is_dictionary;       // It is XML, or it declares a message or a version of FIX.
    bool is_missing;          // It could not be found or read, so it might have declared anything.

    // Its scope, which only resolve/scope.c reads.
    Map public_names[SPACE_COUNT];
    Map private_names[SPACE_COUNT];
    Map answers[SPACE_COUNT]; // To earlier searches, where they cannot change.
    File *earlier;            // At a prompt, the input before this one.
    size_t last_visit;
};

// A statement or a declaration at the top level of a file, with what it declares.
typedef struct {
    const Syntax *syntax;
    File *file;
    Symbol *symbol;
    Declaration *declaration;
    Encoding encoding; // From the attributes before it and within it.
    bool is_part;      // It is one of the names in the pattern of the `let` before it.
    bool is_directive; // It looks like a call, but is a `precision`.
} Item;

// A message that the model picks, or an action.
struct Event {
    Name name;
    Name full_name; // With that of its file.
    Name code;      // NULL for an action.
    const char *begin_string;
    size_t index;
    Declaration *record;
    Function *handlers[IPL_VERDICTS];
    const Layout *layout; // The checker sets it, in a model.
};

// Something that the prover is to try. An IrClaim says more.
typedef struct {
    IrClaimKind kind;
    Identifier name;
    Span span;
    Function *function;
} Claim;

typedef VEC(Claim) Claims;

typedef struct {
    Name tag;
    Name length_tag;
} RawTags;

// What lasts from one input at a prompt to the next.
typedef struct {
    Arena *arena;
    Names names;
    Types *types;
    Map builtins;       // From a name to its Symbol.
    Map signatures;     // From a builtin's Symbol to its parsed type.
    File *library;      // lib/builtins.ipl, once it has been needed.
    size_t visit_count; // Of walks through the imports.
} World;

typedef struct {
    FrontendJob *job;
    World *world;
    Arena *arena; // These three are the world's.
    Names *names;
    Types *types;
    Diagnostics *diagnostics;
    Index *index; // The job's, which may be NULL.

    Files files;     // Each before those that it imports, so the first is the one being compiled.
    VEC(Item) items; // Each file's after those of its imports, which is the order that they run.
    Declarations declarations;
    Map blamed; // The places where a name has been reported as ambiguous.

    VEC(Event *) events;
    VEC(Function *) hooks; // The handlers and the formulas.
    Symbols blocks;        // The state.
    Claims claims;
    Map open_enums;    // Those to which an event can give a value that is none of their cases.
    VEC(IrFlow) flows; // Those that are declared.
    VEC(RawTags) raw_tags;
    VEC(Name) odd_tags;   // Those that are not numbers.
    bool describes_model; // It is one, though the job may be to call one of its functions.
    bool is_model;
    bool reads_clock; // It uses `now()` or `schedule`.
    bool is_script;   // It has a `main`, or a top-level statement that is no `let`.
    bool is_stopped;  // After an error, it cannot be known which fields a dictionary has.

    VEC(Typed *) statements; // Of the top level.
    Function *entry;         // What is called after them, or NULL.
} Program;

static inline File *program_main_file(const Program *program) {
    return program->files.items[0];
}

static inline bool symbol_is_procedure(const Symbol *symbol) {
    return symbol->function && symbol->function->kind == FUNCTION_PROCEDURE;
}

static inline bool file_is_imported(const File *file) {
    return file->name != NULL;
}

#endif
