// LLVM IR for a person to read. It is printed from a copy of the module, which is tidied in ways
// that leave its meaning alone: failures go to the end of their function, fields get their types
// back, and the positions are taken out of the code and kept beside its lines. The text is then
// sorted, so that the program's own functions come first and its tables last.
#include <assert.h>
#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"

typedef enum {
    SECTION_TARGET,
    SECTION_TYPES,
    SECTION_OWN,
    SECTION_SUPPORT,
    SECTION_DECLARATIONS,
    SECTION_DATA,
    SECTION_NOTES,
    SECTION_NONE, // For what is left out.
} Section;

enum {
    SECTION_COUNT = SECTION_NONE
};

static const char *const headings[SECTION_COUNT] = {
    [SECTION_SUPPORT] = "; What follows supports the program: the ways into it, and allocation.",
    [SECTION_DECLARATIONS] = "; Functions of the runtime, and of LLVM.",
    [SECTION_DATA] = "; Variables, strings, tables, and the positions that run-time errors cite.",
};

typedef struct {
    Emitter *emitter;
    Arena *arena;
    LLVMBuilderRef builder;
    // These two are in the order of the text, and are used up as that is read.
    VEC(Section) homes; // Of the functions that are defined.
    Listing origins;    // Of each of those, and then of each of its instructions.
    size_t next_home;
    size_t next_origin;
    Listing sections[SECTION_COUNT];
} Lister;

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

// simplifycfg puts a function's one way out after the first of the returns that it replaces.
static bool is_common_return(LLVMBasicBlockRef block) {
    return starts_with(LLVMGetBasicBlockName(block), "common.ret");
}

static bool is_failure(LLVMBasicBlockRef block) {
    return LLVMIsAUnreachableInst(LLVMGetBasicBlockTerminator(block)) != NULL;
}

static void move_to_end(LLVMValueRef function, bool (*is_moved)(LLVMBasicBlockRef)) {
    LLVMBasicBlockRef block = LLVMGetNextBasicBlock(LLVMGetEntryBasicBlock(function));
    for (unsigned left = LLVMCountBasicBlocks(function) - 1; left > 0; left--) {
        LLVMBasicBlockRef next = LLVMGetNextBasicBlock(block);
        if (next && is_moved(block))
            LLVMMoveBasicBlockAfter(block, LLVMGetLastBasicBlock(function));
        block = next;
    }
}

void emit_put_failures_last(LLVMValueRef function) {
    move_to_end(function, is_failure);
}

static void note_types(Emitter *emitter, LLVMValueRef instruction) {
    emit_note_layout(emitter, LLVMTypeOf(instruction));
    if (LLVMIsAGetElementPtrInst(instruction))
        emit_note_layout(emitter, LLVMGetGEPSourceElementType(instruction));
    if (LLVMIsAAllocaInst(instruction))
        emit_note_layout(emitter, LLVMGetAllocatedType(instruction));
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        emit_note_layout(emitter, LLVMTypeOf(LLVMGetOperand(instruction, (unsigned)i)));
}

static void note_signature(Emitter *emitter, LLVMValueRef function) {
    emit_note_layout(emitter, LLVMGetReturnType(LLVMGlobalGetValueType(function)));
    for (LLVMValueRef each = LLVMGetFirstParam(function); each; each = LLVMGetNextParam(each))
        emit_note_layout(emitter, LLVMTypeOf(each));
}

static void survey_block(Lister *lister, LLVMBasicBlockRef block, bool is_listed) {
    Emitter *emitter = lister->emitter;
    for (LLVMValueRef each = LLVMGetFirstInstruction(block), next = NULL; each; each = next) {
        next = LLVMGetNextInstruction(each);
        VEC_PUSH(lister->arena, &lister->origins, emit_origin_of_instruction(emitter, each));
        if (is_listed)
            emit_restore_field_address(emitter, lister->builder, each);
    }
    for (LLVMValueRef each = LLVMGetFirstInstruction(block); each && is_listed;
         each = LLVMGetNextInstruction(each))
        note_types(emitter, each);
}

static void survey_function(Lister *lister, LLVMValueRef function) {
    bool is_listed = emit_is_listed(lister->emitter, function);
    Section home = emit_is_own(function) ? SECTION_OWN : SECTION_SUPPORT;
    VEC_PUSH(lister->arena, &lister->homes, is_listed ? home : SECTION_NONE);
    VEC_PUSH(lister->arena, &lister->origins, emit_origin_of_function(lister->emitter, function));
    if (is_listed)
        note_signature(lister->emitter, function);
    move_to_end(function, is_common_return);
    emit_put_failures_last(function);
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block))
        survey_block(lister, block, is_listed);
}

static char *print_tidy_copy(Lister *lister) {
    Emitter *emitter = lister->emitter;
    LLVMModuleRef copy = LLVMCloneModule(emitter->module);
    lister->builder = LLVMCreateBuilderInContext(emitter->context);
    for (LLVMValueRef function = LLVMGetFirstFunction(copy); function;
         function = LLVMGetNextFunction(function))
        if (!LLVMIsDeclaration(function))
            survey_function(lister, function);
    LLVMDisposeBuilder(lister->builder);
    if (!emitter->options->has_debug_info)
        LLVMStripModuleDebugInfo(copy);
    char *message = LLVMPrintModuleToString(copy);
    LLVMDisposeModule(copy);
    char *text = message ? arena_copy(lister->arena, message, strlen(message)) : NULL;
    LLVMDisposeMessage(message);
    if (!text) // LLVM copies with plain `malloc`, so a failure calls no handler.
        lister->arena->on_exhausted();
    return text;
}

static void add(Lister *lister, Section section, ListingLine origin, const char *text) {
    origin.text = text;
    if (section != SECTION_NONE)
        VEC_PUSH(lister->arena, &lister->sections[section], origin);
}

static ListingLine take_origin(Lister *lister) {
    assert(lister->next_origin < lister->origins.count);
    return lister->origins.items[lister->next_origin++];
}

// LLVM lists a block's predecessors in a comment after its label. Any name that holds a semicolon
// is in quotes, and a quote within a name is escaped.
static void cut_predecessors(char *label) {
    char *end = *label == '"' ? strchr(label + 1, '"') : label;
    end = end ? strchr(end, ':') : NULL;
    if (end)
        end[1] = '\0';
}

// An instruction is indented by two spaces. So is the bracket that ends a `switch`, whose cases are
// indented further, as debug records are.
static void read_body(Lister *lister, Section home, char **rest) {
    ListingLine origin = {0};
    for (char *line = NULL; !line || strcmp(line, "}") != 0;) {
        line = strsep(rest, "\n");
        assert(line);
        if (*line != ' ')
            cut_predecessors(line);
        else if (line[2] != ' ' && line[2] != ']')
            origin = take_origin(lister);
        bool is_code = *line == ' ' && !starts_with(line, "    #");
        add(lister, home, is_code ? origin : (ListingLine){0}, line);
    }
}

// `remark` is LLVM's comment on the attributes. It is noise unless it explains slow code.
static void read_function(Lister *lister, const char *remark, const char *head, char **rest) {
    assert(lister->next_home < lister->homes.count);
    Section home = lister->homes.items[lister->next_home++];
    if (home != SECTION_NONE && lister->sections[home].count > 0)
        add(lister, home, (ListingLine){0}, "");
    if (strstr(remark, "optnone"))
        add(lister, home, (ListingLine){0}, remark);
    add(lister, home, take_origin(lister), head);
    read_body(lister, home, rest);
}

// LLVM prints only the types that its code still names, so they are added separately.
static Section section_of(const char *line) {
    if (*line == '\0' || *line == ';' || *line == '%')
        return SECTION_NONE;
    if (*line == '@')
        return SECTION_DATA;
    if (starts_with(line, "declare "))
        return SECTION_DECLARATIONS;
    return *line == '!' || starts_with(line, "attributes ") ? SECTION_NOTES : SECTION_TARGET;
}

static void read_module(Lister *lister, char *rest) {
    const char *previous = "";
    while (rest) {
        const char *line = strsep(&rest, "\n");
        if (starts_with(line, "define "))
            read_function(lister, previous, line, &rest);
        else if (!emit_lists_excerpt(lister->emitter))
            add(lister, section_of(line), (ListingLine){0}, line);
        previous = line;
    }
    assert(lister->next_origin == lister->origins.count);
}

static void add_types(Lister *lister) {
    const Layouts *layouts = &lister->emitter->layouts;
    for (size_t i = 0; i < layouts->all.count; i++)
        if (layouts->all.items[i]->is_shown || !lister->emitter->options->shown.name)
            add(lister, SECTION_TYPES, (ListingLine){0},
                emit_define_layout(lister->arena, layouts->all.items[i]));
}

static Listing join_sections(const Lister *lister) {
    Listing whole = {0};
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        const Listing *section = &lister->sections[i];
        if (section->count > 0 && whole.count > 0)
            VEC_PUSH(lister->arena, &whole, (ListingLine){.text = ""});
        if (section->count > 0 && headings[i])
            VEC_PUSH(lister->arena, &whole, (ListingLine){.text = headings[i]});
        for (size_t j = 0; j < section->count; j++)
            VEC_PUSH(lister->arena, &whole, section->items[j]);
    }
    return whole;
}

Listing emit_llvm_listing(Emitter *emitter) {
    assert(emitter->part->is_alone);
    Lister lister = {emitter, .arena = emitter->ir->arena};
    read_module(&lister, print_tidy_copy(&lister));
    add_types(&lister);
    return join_sections(&lister);
}

void emit_dump(Emitter *emitter, const char *name) {
    if (emitter->options->dumps)
        VEC_PUSH(emitter->ir->arena, emitter->options->dumps,
                 ((Dump){DUMP_LLVM, name, emit_llvm_listing(emitter)}));
}
