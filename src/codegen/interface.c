// Writes a library's C header. Each name is made a valid identifier that clashes with no keyword of
// C or C++, no symbol of the C library and no other name in the header.
#include "codegen/interface.h"

#include <ctype.h>
#include <dlfcn.h>
#include <string.h>

#include "base/text.h"
#include "hosts/library/schema.h"
#include "ipl.h"

// The words that C or C++ reserves. Names that look like a macro's or a type's are handled
// separately.
static const char TAKEN_WORDS[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await"
    " co_return co_yield compl complex concept const const_cast consteval constexpr constinit"
    " continue decltype default delete do double dynamic_cast else enum errno error explicit export"
    " extern false float for friend goto if inline int linux long mutable namespace new noexcept"
    " not not_eq nullptr operator or or_eq private protected public register reinterpret_cast"
    " requires restrict result return short signed sizeof static static_assert static_cast stderr"
    " stdin stdout struct switch template this thread_local throw true try typedef typeid typename"
    " typeof typeof_unqual union unix unsigned using virtual void volatile while xor xor_eq ";

typedef struct {
    Arena *arena;
    const char *prefix;
    const char *macro_prefix;
    Names names;
    Map taken;
    Map enums; // From a type to its name in C.
    Text types;
    Text functions;
} Writer;

static bool is_c_letter(char byte) {
    return (unsigned char)byte < 0x80 && isalnum((unsigned char)byte);
}

static char *as_identifier(Arena *arena, const char *name) {
    char *copy = arena_copy(arena, name, strlen(name));
    for (char *byte = copy; *byte; byte++)
        if (!is_c_letter(*byte))
            *byte = '_';
    return copy;
}

const char *interface_prefix(Arena *arena, const char *name) {
    bool starts_well = is_c_letter(*name) && !isdigit((unsigned char)*name);
    const char *prefix = arena_format(arena, "%s_", as_identifier(arena, name));
    bool is_runtimes = strncmp(prefix, "ipl_", 4) == 0 || strncmp(prefix, "GC_", 3) == 0;
    return arena_format(arena, "%s%s", starts_well && !is_runtimes ? "" : "lib",
                        as_identifier(arena, name));
}

// A name that is taken gets underscores until it is not.
static Name unique_name(Writer *writer, Map *taken, const char *wanted) {
    Name name = names_intern(&writer->names, as_identifier(writer->arena, wanted));
    while (map_get(taken, name))
        name = names_format(&writer->names, "%s_", name);
    map_put(writer->arena, taken, name, writer);
    return name;
}

static bool is_word_of_c(Arena *arena, const char *name) {
    size_t size = strlen(name);
    return strstr(TAKEN_WORDS, arena_format(arena, " %s ", name)) ||
           (size > 2 && strcmp(name + size - 2, "_t") == 0);
}

// The export `clock_gettime` would take the place of the C library's, for the runtime too.
static Name global_name(Writer *writer, const char *prefix, const char *name) {
    const char *wanted =
        as_identifier(writer->arena, arena_format(writer->arena, "%s_%s", prefix, name));
    bool clashes = is_word_of_c(writer->arena, wanted) || dlsym(RTLD_NEXT, wanted);
    return unique_name(writer, &writer->taken,
                       clashes ? arena_format(writer->arena, "%s_", wanted) : wanted);
}

static Name parameter_name(Writer *writer, Map *taken, const char *name) {
    bool clashes = is_word_of_c(writer->arena, name) ||
                   !strpbrk(name, "abcdefghijklmnopqrstuvwxyz") ||
                   map_get(&writer->taken, names_intern(&writer->names, name));
    return unique_name(writer, taken, clashes ? arena_format(writer->arena, "%s_", name) : name);
}

static const char *enum_name(Writer *writer, const IrType *type) {
    char *known = map_get(&writer->enums, type);
    if (known)
        return known;
    Name name = global_name(writer, writer->prefix, type->name);
    text_add(&writer->types, "typedef enum {\n");
    for (size_t i = 0; i < type->member_count; i++)
        text_format(&writer->types, "    %s%s\n", global_name(writer, name, type->members[i]),
                    i + 1 < type->member_count ? "," : "");
    text_format(&writer->types, "} %s;\n\n", name);
    map_put(writer->arena, &writer->enums, type, arena_copy(writer->arena, name, strlen(name)));
    return name;
}

// The spelling of a type in C. It ends with a space or a star, so that a name can follow.
static const char *c_type(Writer *writer, const IrType *type, bool is_result) {
    static const char *const scalars[] = {
        [IPL_C_INT64] = "int64_t ", [IPL_C_DOUBLE] = "double ", [IPL_C_BOOL] = "bool "};
    IplCForm form = ipl_c_form(type->kind);
    if (form == IPL_C_STRING || form == IPL_C_JSON)
        return is_result ? "char *" : "const char *";
    return form == IPL_C_ENUM ? arena_format(writer->arena, "%s ", enum_name(writer, type))
                              : scalars[form];
}

// The result comes after the parameters.
static const IrType *type_at(const IrFunction *function, size_t index) {
    return index < function->params.count ? function->params.items[index]->type : function->result;
}

static void write_type_note(Text *out, const IrFunction *function, size_t index) {
    bool is_result = index == function->params.count;
    if (function->type_names)
        text_format(out, " : %s", function->type_names[index]);
    if (ipl_c_form(type_at(function, index)->kind) == IPL_C_JSON)
        text_add(out, is_result && !function->type_names ? " gives JSON" : " as JSON");
}

static void write_comment(Text *out, IrExport export) {
    IrParams params = export.function->params;
    text_format(out, "/* %s(", export.name);
    for (size_t i = 0; i < params.count; i++) {
        text_format(out, "%s%s", i > 0 ? ", " : "", params.items[i]->name);
        write_type_note(out, export.function, i);
    }
    text_add(out, ")");
    if (export.function->result != &ir_unit_type)
        write_type_note(out, export.function, params.count);
    text_add(out, " */\n");
}

static void write_function(Writer *writer, IrExport export, const char *name) {
    const IrFunction *function = export.function;
    Text *out = &writer->functions;
    Map parameters = {0};
    for (size_t i = 0; i <= function->params.count; i++) // No parameter may hide an enum's name.
        c_type(writer, type_at(function, i), false);
    write_comment(out, export);
    text_format(out, "int %s(", name);
    for (size_t i = 0; i < function->params.count; i++) {
        const IrVar *param = function->params.items[i];
        const char *type = c_type(writer, param->type, false);
        text_format(out, "%s%s, ", type, parameter_name(writer, &parameters, param->name));
    }
    if (function->result != &ir_unit_type)
        text_format(out, "%s*result, ", c_type(writer, function->result, true));
    text_add(out, "char **error);\n\n");
}

static void write_json_function(Writer *writer, const char *name) {
    text_format(&writer->functions,
                "/* Calls any of those by its own name. The arguments are a JSON array, and the "
                "result is JSON. */\n"
                "int %s(const char *function, const char *arguments, char **result, "
                "char **error);\n\n",
                name);
}

static void write_statuses(Writer *writer) {
    const char *prefix = writer->macro_prefix;
    text_format(&writer->types, "enum {\n    %s = %d,\n", global_name(writer, prefix, "OK"),
                IPL_STATUS_OK);
    text_format(&writer->types, "    %s = %d,\n", global_name(writer, prefix, "BAD_CALL"),
                IPL_STATUS_USAGE_ERROR);
    text_format(&writer->types, "    %s = %d\n};\n\n", global_name(writer, prefix, "RUNTIME_ERROR"),
                IPL_STATUS_RUNTIME_ERROR);
}

static const char *join_header(Writer *writer) {
    Name guard = global_name(writer, writer->macro_prefix, "IPL_H");
    return arena_format(
        writer->arena,
        INTERFACE_MARK
        ". The next build replaces this file.\n"
        " *\n"
        " * Each function returns a status. It sets `*result` on success, and otherwise sets\n"
        " * `*error` to a message. Either pointer may be NULL. Strings are UTF-8, and one that "
        "you\n"
        " * are given is yours to `free`. Any thread may call, and calls take turns.\n"
        " */\n"
        "#ifndef %s\n#define %s\n\n#include <stdbool.h>\n#include <stdint.h>\n\n"
        "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n%s%s#ifdef "
        "__cplusplus\n}\n#endif\n\n#endif\n",
        guard, guard, text_string(&writer->types), text_string(&writer->functions));
}

const Interface *interface_new(const IrModule *module, const char *prefix) {
    Arena *arena = module->arena;
    char *macro_prefix = as_identifier(arena, prefix);
    for (char *byte = macro_prefix; *byte; byte++)
        *byte = (char)toupper((unsigned char)*byte);
    Writer writer = {arena,
                     prefix,
                     macro_prefix,
                     .names.arena = arena,
                     .types.arena = arena,
                     .functions.arena = arena};
    Interface *interface = ARENA_NEW(arena, Interface);
    size_t count = module->exports.count;
    write_statuses(&writer);
    interface->json_function = count > 0 ? global_name(&writer, prefix, "call_json") : NULL;
    interface->functions = ARENA_ARRAY(arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        interface->functions[i] = global_name(&writer, prefix, module->exports.items[i].name);
    for (size_t i = 0; i < count; i++)
        write_function(&writer, module->exports.items[i], interface->functions[i]);
    if (interface->json_function)
        write_json_function(&writer, interface->json_function);
    interface->header = join_header(&writer);
    return interface;
}
