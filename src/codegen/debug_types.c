// DWARF for types. Each is described as the C structure that it is in memory, with offsets from the
// runtime's own headers, so gdb can follow `order.tags.head` with no script. printers.py reads
// values through these descriptions too. It knows each by its name: `ipl.`, a kind, and perhaps
// more in angle brackets, as in `ipl.list<int>` or `ipl.record<Order>`.
#include <assert.h>
#include <limits.h>
#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/debug_values.h"
#include "ir/cases.h"
#include "runtime/values/collection.h"
#include "runtime/values/tree.h"
#include "runtime/values/variant.h"
#include "runtime/values/vector.h"

// DWARF's codes.
enum {
    ENCODING_BOOLEAN = 0x02,
    ENCODING_FLOAT = 0x04,
    ENCODING_SIGNED = 0x05,
    ENCODING_SIGNED_CHAR = 0x06,
    ENCODING_UNSIGNED = 0x07,
    ENCODING_DECIMAL_FLOAT = 0x0f,
    TAG_STRUCTURE = 0x13,
    TAG_CONST = 0x26,
    TAG_VOLATILE = 0x35,
};

enum {
    WORD_SIZE = sizeof(IplValue),
    // A name leaves out what is past this many bytes, since a type can be exponentially long.
    MAX_NAME_SIZE = 80,
};

static const char *const kind_names[] = {
    [TYPE_INT] = "int",           [TYPE_INT_OR_NAN] = "int_or_nan",
    [TYPE_INT32] = "int32",       [TYPE_FLOAT32] = "float32",
    [TYPE_FLOAT64] = "double",    [TYPE_BOOL] = "bool",
    [TYPE_DECIMAL] = "float",     [TYPE_ENUM] = "enum",
    [TYPE_STRING] = "string",     [TYPE_LIST] = "list",
    [TYPE_OPTION] = "option",     [TYPE_SET] = "set",
    [TYPE_MAP] = "map",           [TYPE_RECORD] = "record",
    [TYPE_VARIANT] = "variant",   [TYPE_VECTOR] = "array",
    [TYPE_ARRAY] = "fixed_array", [TYPE_OBJECT] = "object",
    [TYPE_DYNAMIC] = "dynamic",   [TYPE_FUNCTION] = "function",
    [TYPE_UNIT] = "unit",
};

static void spell(Text *text, const IrType *type, bool is_part) {
    if (is_part && type->name) {
        text_add(text, type->name);
        return;
    }
    text_add(text, ir_type_is_tuple(type) ? "tuple" : kind_names[type->kind]);
    if (type->name)
        text_format(text, "<%s>", type->name);
    if (type->name || type->part_count == 0)
        return;
    text_add(text, "<");
    size_t shown = 0;
    for (; shown < type->part_count && text->size < MAX_NAME_SIZE; shown++) {
        text_add(text, shown > 0 ? ", " : "");
        spell(text, type->parts[shown], true);
    }
    text_add(text, shown < type->part_count ? "...>" : ">");
}

static const char *name_of(const Emitter *emitter, const IrType *type) {
    Text text = {.arena = emitter->arena};
    text_add(&text, "ipl.");
    spell(&text, type, false);
    return text_string(&text);
}

// The parts from which descriptions are made.

static LLVMMetadataRef basic(const Emitter *emitter, const char *name, size_t size,
                             LLVMDWARFTypeEncoding encoding) {
    return LLVMDIBuilderCreateBasicType(emitter->debug.builder, name, strlen(name), size * CHAR_BIT,
                                        encoding, LLVMDIFlagZero);
}

static LLVMMetadataRef word_type(const Emitter *emitter) {
    return basic(emitter, "long", WORD_SIZE, ENCODING_SIGNED);
}

static LLVMMetadataRef bits_type(const Emitter *emitter) {
    return basic(emitter, "unsigned long", WORD_SIZE, ENCODING_UNSIGNED);
}

static LLVMMetadataRef char_type(const Emitter *emitter) {
    return basic(emitter, "char", 1, ENCODING_SIGNED_CHAR);
}

static LLVMMetadataRef pointer_to(const Emitter *emitter, LLVMMetadataRef target) {
    return LLVMDIBuilderCreatePointerType(emitter->debug.builder, target, IPL_WORD_BITS, 0, 0, "",
                                          0);
}

// An array of no stated length, which takes no room.
static LLVMMetadataRef row_of(const Emitter *emitter, LLVMMetadataRef item) {
    LLVMMetadataRef range = LLVMDIBuilderGetOrCreateSubrange(emitter->debug.builder, 0, -1);
    return LLVMDIBuilderCreateArrayType(emitter->debug.builder, 0, 0, item, &range, 1);
}

static LLVMMetadataRef enumeration(const Emitter *emitter, const char *name, const IrType *type) {
    LLVMMetadataRef *cases = ARENA_ARRAY(emitter->arena, LLVMMetadataRef, type->member_count);
    for (size_t i = 0; i < type->member_count; i++)
        cases[i] = LLVMDIBuilderCreateEnumerator(emitter->debug.builder, type->members[i],
                                                 strlen(type->members[i]), (int64_t)i, true);
    return LLVMDIBuilderCreateEnumerationType(emitter->debug.builder, emitter->debug.unit, name,
                                              strlen(name), NULL, 0, IPL_WORD_BITS, 0, cases,
                                              (unsigned)type->member_count, bits_type(emitter));
}

// A structure that is being described. Its members may overlap, as a union's do.
typedef struct {
    Emitter *emitter;
    size_t size;
    VEC(LLVMMetadataRef) members;
} Members;

static void add(Members *layout, const char *name, size_t offset, LLVMMetadataRef type) {
    LLVMMetadataRef member = LLVMDIBuilderCreateMemberType(
        layout->emitter->debug.builder, NULL, name, strlen(name), NULL, 0,
        LLVMDITypeGetSizeInBits(type), 0, offset * CHAR_BIT, LLVMDIFlagZero, type);
    VEC_PUSH(layout->emitter->arena, &layout->members, member);
}

// The member is the bits of `mask`, in the word that starts at `offset`.
static void add_bits(Members *layout, const char *name, size_t offset, uint64_t mask,
                     LLVMMetadataRef type) {
    uint64_t start = offset * CHAR_BIT + (uint64_t)__builtin_ctzll(mask);
    LLVMMetadataRef member = LLVMDIBuilderCreateBitFieldMemberType(
        layout->emitter->debug.builder, NULL, name, strlen(name), NULL, 0,
        (uint64_t)__builtin_popcountll(mask), start, start - start % IPL_WORD_BITS, LLVMDIFlagZero,
        type);
    VEC_PUSH(layout->emitter->arena, &layout->members, member);
}

// The first describes a member of one of the runtime's structures, and the second an unsigned one.
#define ADD_MEMBER(layout, Type, member, type) add(layout, #member, offsetof(Type, member), type)
#define ADD_COUNT(layout, Type, member)                                                            \
    add_bits(layout, #member, offsetof(Type, member),                                              \
             UINT64_MAX >> (IPL_WORD_BITS - CHAR_BIT * sizeof((Type){0}.member)),                  \
             bits_type((layout)->emitter))

// LLVM frees one of two descriptions that turn out alike, unless their `identity` differs.
static LLVMMetadataRef structure(const Members *layout, const char *name, const char *identity) {
    return LLVMDIBuilderCreateStructType(layout->emitter->debug.builder, NULL, name, strlen(name),
                                         NULL, 0, layout->size * CHAR_BIT, 0, LLVMDIFlagZero, NULL,
                                         layout->members.items, (unsigned)layout->members.count, 0,
                                         NULL, identity, strlen(identity));
}

static const char *field_name(const Emitter *emitter, const IrType *record, size_t index) {
    return ir_type_is_tuple(record) ? arena_format(emitter->arena, "_%zu", index)
                                    : record->members[index];
}

// The layout of each kind of value.

static void lay_out_decimal(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    layout->size = WORD_SIZE;
    add(layout, arena_format(emitter->arena, "times_1e%d", type->places), 0, word_type(emitter));
}

static void lay_out_string(Members *layout, const IrType *type) {
    (void)type;
    Emitter *emitter = layout->emitter;
    layout->size = sizeof(IplString);
    ADD_MEMBER(layout, IplString, size, word_type(emitter));
    ADD_MEMBER(layout, IplString, length, word_type(emitter));
    ADD_MEMBER(layout, IplString, bytes, pointer_to(emitter, char_type(emitter)));
}

static void lay_out_cell(Members *layout, const IrType *type) {
    layout->size = sizeof(IplCell);
    ADD_MEMBER(layout, IplCell, head, debug_type(layout->emitter, type->parts[0]));
    ADD_MEMBER(layout, IplCell, tail, debug_type(layout->emitter, type));
}

// This is the option's box if it has one, and otherwise the option itself.
static void lay_out_option(Members *layout, const IrType *type) {
    layout->size = WORD_SIZE;
    add(layout, "value", 0, debug_type(layout->emitter, type->parts[0]));
}

static void lay_out_record(Members *layout, const IrType *type) {
    for (size_t i = 0; i < type->part_count; i++, layout->size += WORD_SIZE)
        add(layout, field_name(layout->emitter, type, i), layout->size,
            debug_type(layout->emitter, type->parts[i]));
}

// A node of a set's tree or a map's. Its word may be read in any of several ways: see tree.h.
static void lay_out_tree(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    Members word = {emitter, .size = WORD_SIZE};
    add(&word, "bits", 0, word_type(emitter));
    add(&word, "key", 0, debug_type(emitter, type->parts[0]));
    if (type->kind == TYPE_MAP)
        add(&word, "value", 0, debug_type(emitter, type->parts[1]));
    layout->size = sizeof(IplTree);
    ADD_MEMBER(layout, IplTree, size, word_type(emitter));
    ADD_COUNT(layout, IplTree, count);
    ADD_COUNT(layout, IplTree, height);
    add_bits(layout, "is_wide", offsetof(IplTree, form), IPL_TREE_WIDE, bits_type(emitter));
    add_bits(layout, "is_keyed", offsetof(IplTree, form), IPL_TREE_KEYED, bits_type(emitter));
    add_bits(layout, "has_bitmaps", offsetof(IplTree, form), IPL_TREE_BITMAPS, bits_type(emitter));
    ADD_MEMBER(layout, IplTree, words, row_of(emitter, structure(&word, "", "")));
}

static void lay_out_map(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    Members tree = {.emitter = emitter};
    lay_out_tree(&tree, type);
    layout->size = sizeof(IplMap);
    ADD_MEMBER(layout, IplMap, entries, pointer_to(emitter, structure(&tree, "", "")));
    ADD_MEMBER(layout, IplMap, has_fallback, debug_type(emitter, &ir_bool_type));
    ADD_MEMBER(layout, IplMap, fallback, debug_type(emitter, type->parts[1]));
}

static LLVMMetadataRef case_data(Emitter *emitter, const IrType *type, size_t index) {
    const IrType *data = type->parts[index];
    Members layout = {emitter, .size = ir_case_words(type, index) * WORD_SIZE};
    for (size_t i = 0; i < data->part_count; i++)
        add(&layout, field_name(emitter, data, i), ir_field_layout(type, index, i).word * WORD_SIZE,
            debug_type(emitter, data->parts[i]));
    return structure(&layout, name_of(emitter, data), "");
}

// DWARF cannot say that a pointer has a tag, so `cases` takes no room, and only gives the script
// the layout of each case's data. See variant.h.
static void lay_out_variant(Members *layout, const IrType *type) {
    assert(!type->stowage);
    Emitter *emitter = layout->emitter;
    Members cases = {emitter, .size = WORD_SIZE};
    for (size_t i = 0; i < type->member_count; i++)
        add(&cases, type->members[i], 0, pointer_to(emitter, case_data(emitter, type, i)));
    layout->size = WORD_SIZE;
    if (ipl_cases_are_tagged(type->member_count))
        add_bits(layout, "case", 0, ir_case_mask(type), enumeration(emitter, "", type));
    add(layout, "word", 0, word_type(emitter));
    add(layout, "cases", 0, row_of(emitter, structure(&cases, "", "")));
}

// A record as a vector holds it, with the fields of any records within it in line.
static LLVMMetadataRef flat_record(Emitter *emitter, const IrType *type) {
    Members layout = {.emitter = emitter};
    for (size_t i = 0; i < type->part_count; i++) {
        const IrType *part = type->parts[i];
        bool is_scalar = ir_type_is_scalar(part);
        add(&layout, field_name(emitter, type, i), layout.size,
            (is_scalar ? debug_type : flat_record)(emitter, part));
        layout.size += WORD_SIZE * (is_scalar ? 1 : part->part_count);
    }
    return structure(&layout, name_of(emitter, type), "");
}

static void lay_out_vector(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    const IrType *item = type->parts[0];
    layout->size = sizeof(IplVector);
    ADD_MEMBER(layout, IplVector, length, word_type(emitter));
    ADD_MEMBER(layout, IplVector, items,
               pointer_to(emitter, (ir_flat_word_count(item) > 0 ? flat_record
                                                                 : debug_type)(emitter, item)));
}

static void lay_out_array(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    layout->size = sizeof(IplArray);
    ADD_MEMBER(layout, IplArray, length, word_type(emitter));
    ADD_MEMBER(layout, IplArray, items, row_of(emitter, debug_type(emitter, type->parts[0])));
}

static LLVMMetadataRef described(Emitter *emitter, const IrType *type);

// A field with no name is the link to an annex if it is the first, and else an ownership token.
static void lay_out_object(Members *layout, const IrType *type) {
    Emitter *emitter = layout->emitter;
    layout->size = WORD_SIZE * (1 + type->inherited_count);
    if (type->base)
        add(layout, "ipl.base", 0, described(emitter, type->base));
    for (size_t i = 0; i < type->part_count; i++, layout->size += WORD_SIZE) {
        const char *unnamed = type->inherited_count + i == 0 ? "ipl.annex" : "ipl.token";
        add(layout, *type->members[i] ? type->members[i] : unnamed, layout->size,
            debug_type(emitter, type->parts[i]));
    }
}

// Like a variant's `cases`, `shapes` is only for the script. See dynamic.h.
static void lay_out_dynamic(Members *layout, const IrType *type) {
    (void)type;
    Emitter *emitter = layout->emitter;
    Members shapes = {emitter, .size = WORD_SIZE};
    for (size_t i = 0; i < emitter->ir->shapes.count; i++)
        add(&shapes, arena_format(emitter->arena, "_%zu", i), 0,
            debug_type(emitter, emitter->ir->shapes.items[i]));
    const char *tags[] = {[IPL_TAG_POINTER] = "string",
                          [IPL_TAG_INT32] = "int32",
                          [IPL_TAG_FLOAT32] = "float32",
                          [IPL_TAG_BOOL] = "boolean"};
    IrType tag = {.members = tags, .member_count = COUNT_OF(tags)};
    size_t payload = IPL_PAYLOAD_SHIFT / CHAR_BIT;
    layout->size = WORD_SIZE;
    add_bits(layout, "tag", 0, IPL_TAG_MASK, enumeration(emitter, "", &tag));
    add(layout, tags[IPL_TAG_INT32], payload, debug_type(emitter, &ir_int32_type));
    add(layout, tags[IPL_TAG_FLOAT32], payload, debug_type(emitter, &ir_float32_type));
    add(layout, tags[IPL_TAG_BOOL], payload, debug_type(emitter, &ir_bool_type));
    add(layout, tags[IPL_TAG_POINTER], 0, debug_type(emitter, &ir_string_type));
    add(layout, "shapes", 0, row_of(emitter, structure(&shapes, "", "")));
}

static void lay_out_closure(Members *layout, const IrType *type) {
    (void)type;
    Emitter *emitter = layout->emitter;
    LLVMMetadataRef code =
        LLVMDIBuilderCreateSubroutineType(emitter->debug.builder, NULL, NULL, 0, LLVMDIFlagZero);
    layout->size = WORD_SIZE;
    add(layout, "code", 0, pointer_to(emitter, code));
}

static void (*const layouts[])(Members *layout, const IrType *type) = {
    [TYPE_DECIMAL] = lay_out_decimal,  [TYPE_STRING] = lay_out_string,
    [TYPE_LIST] = lay_out_cell,        [TYPE_OPTION] = lay_out_option,
    [TYPE_SET] = lay_out_tree,         [TYPE_MAP] = lay_out_map,
    [TYPE_RECORD] = lay_out_record,    [TYPE_VARIANT] = lay_out_variant,
    [TYPE_VECTOR] = lay_out_vector,    [TYPE_ARRAY] = lay_out_array,
    [TYPE_OBJECT] = lay_out_object,    [TYPE_DYNAMIC] = lay_out_dynamic,
    [TYPE_FUNCTION] = lay_out_closure,
};

// The structure that a value is, or that it points to. Its parts can lead back to it, and then they
// find a placeholder.
static LLVMMetadataRef described(Emitter *emitter, const IrType *type) {
    Map *known = &emitter->debug.types;
    if (map_get(known, type))
        return map_get(known, type);
    const char *name = name_of(emitter, type);
    const char *identity = arena_format(emitter->arena, "%zu", known->count);
    LLVMMetadataRef placeholder = LLVMDIBuilderCreateReplaceableCompositeType(
        emitter->debug.builder, TAG_STRUCTURE, name, strlen(name), NULL, NULL, 0, 0, IPL_WORD_BITS,
        0, LLVMDIFlagZero, "", 0);
    map_put(emitter->arena, known, type, placeholder);
    Members layout = {.emitter = emitter};
    layouts[type->kind](&layout, type);
    LLVMMetadataRef whole = structure(&layout, name, identity);
    LLVMMetadataReplaceAllUsesWith(placeholder, whole);
    map_put(emitter->arena, known, type, whole);
    return whole;
}

static LLVMMetadataRef enum_type(Emitter *emitter, const IrType *type) {
    LLVMMetadataRef known = map_get(&emitter->debug.types, type);
    if (!known) {
        known = enumeration(emitter, name_of(emitter, type), type);
        map_put(emitter->arena, &emitter->debug.types, type, known);
    }
    return known;
}

// A decimal is a structure, since gdb would compare a plain number's units and not its value.
LLVMMetadataRef debug_type(Emitter *emitter, const IrType *type) {
    assert(!type->boxed && type != &ir_unit_type);
    switch (type->kind) {
    case TYPE_INT:
        return word_type(emitter);
    case TYPE_INT_OR_NAN:
        return basic(emitter, "ipl.int_or_nan", WORD_SIZE, ENCODING_SIGNED);
    case TYPE_INT32:
        return basic(emitter, "int", sizeof(int32_t), ENCODING_SIGNED);
    case TYPE_FLOAT32:
        return basic(emitter, "ipl.float32", sizeof(float), ENCODING_FLOAT);
    case TYPE_FLOAT64:
        return basic(emitter, "ipl.double", sizeof(double), ENCODING_FLOAT);
    case TYPE_BOOL:
        return basic(emitter, "bool", sizeof(bool), ENCODING_BOOLEAN);
    case TYPE_ENUM:
        return enum_type(emitter, type);
    case TYPE_DECIMAL:
    case TYPE_VARIANT:
    case TYPE_DYNAMIC:
        return described(emitter, type);
    case TYPE_OPTION:
        return ipl_option_has_box(type->parts[0]->kind)
                   ? pointer_to(emitter, described(emitter, type))
                   : described(emitter, type);
    default:
        return pointer_to(emitter, described(emitter, type));
    }
}

// gdb shows text with no cast before it only if its type is called `char`. So the script knows this
// one by its qualifiers, which C has no use for.
static LLVMMetadataRef viewed_text(const Emitter *emitter) {
    LLVMDIBuilderRef builder = emitter->debug.builder;
    LLVMMetadataRef type =
        LLVMDIBuilderCreateQualifiedType(builder, TAG_VOLATILE, char_type(emitter));
    return pointer_to(emitter, LLVMDIBuilderCreateQualifiedType(builder, TAG_CONST, type));
}

static LLVMMetadataRef converted_type(Emitter *emitter, const IrType *type) {
    if (type->kind == TYPE_DECIMAL)
        return basic(emitter, "ipl.decimal128", (size_t)2 * WORD_SIZE, ENCODING_DECIMAL_FLOAT);
    if (type->kind == TYPE_STRING)
        return viewed_text(emitter);
    return debug_type(emitter, type);
}

LLVMMetadataRef debug_view_type(Emitter *emitter, const IrType *type) {
    if (!debug_copies_fields(type))
        return converted_type(emitter, type);
    Members layout = {.emitter = emitter};
    for (size_t i = 0; i < type->part_count; i++) {
        add(&layout, field_name(emitter, type, i), layout.size,
            converted_type(emitter, type->parts[i]));
        layout.size += WORD_SIZE * debug_view_words(type->parts[i]);
    }
    return structure(&layout, name_of(emitter, type), "");
}
