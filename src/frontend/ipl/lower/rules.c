// Writes out what the dictionary allows in the messages that a model reads, for a live venue to
// judge them by. It is one text, which costs LLVM nothing however large the dictionary is.
//
// The text is a series of items, each ended by SOH. An item is a letter and then its text. After a
// capital, a number and `=` come before the text. Records and code sets are numbered together from
// 0, and each runs up to the next item that does not belong in it.
//
//     r          A record, which holds these:
//       sTAG     a string, data or JSON      iTAG     an int         nTAG  an int from 0
//       fTAG     a float                     bTAG     a boolean      hTAG  a char
//       dTAG     a day of the month          Tn=TAG   a time, whose IplTimeKind is n
//       En=TAG   a code of set n             Ln=TAG   several of them
//       uTYPE    the union type of the field before
//       Cn=      the fields of record n      Gn=TAG   a group of record n, and its count's tag
//     cTEXT      A code set, with the separator of several codes. It is `k` if the codes are ints.
//       =CODE    one of its codes
//     pTAG=TAG   A length, and the data that it gives the size of.
//     vVERSION   A BeginString. The versions come last, and these hold for each:
//       tTAG     a tag that some message has       mCODE    a MsgType that exists
//       Hn=      record n is in the header         Zn=      record n is in the trailer
//       Mn=CODE  the model takes this message      Sn=CODE  the session layer takes this one
//
// A header, a trailer or a message may have several records. If a tag is given twice in one of
// them, or in a group, then the first counts.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/lower/lowerer.h"
#include "frontend/ipl/resolve/scope.h"

// What a session needs whatever its dictionary has, from FIX 4.2 to FIXT.1.1. Each row is a record:
// the item that puts it to use, without its number, and its own items.
static const struct {
    const char *use;
    const char *items;
} standard[] = {
    {"", "s628 T0=629 n630"},                  // Hops
    {"", "s372 h385 s1130 i1406 s1131 b1410"}, // The message types in a Logon.
    {"H", "s8 n9 s35 s49 s56 n34 T0=52 b43 b97 T0=122 s50 s57 s142 s143 s115 s116 s144 s128 s129 "
          "s145 n90 s91 n212 s213 s347 n369 T0=370 G0=627 s1128 s1129 i1156"},
    {"Z", "n93 s89 s10"},
    {"S0", "s112"},
    {"S1", "s112"},
    {"S2", "n7 n16"},
    {"S3", "n45 i371 s372 i373 s58 n354 s355 s1130 s1131 i1406"},
    {"S4", "b123 n36"},
    {"S5", "s58 n354 s355 i1409"},
    {"SA", "i98 i108 n95 s96 b141 n789 n383 G1=384 b464 s553 s554 s925 i1400 n1401 s1402 n1403 "
           "s1404 i1409 s1137 i1407 s1408 s58 n354 s355"},
};

static const char STANDARD_DATA[] = "p90=91 p93=89 p95=96 p212=213 p354=355 p1401=1402 p1403=1404";

// The standard gives out MsgTypes in this order, and then goes on from AA, AB and so on.
static const char SHORT_TYPES[] = "0123456789ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklmnopqrstuvwxyz";

static const struct {
    const char *begin_string;
    const char *last_type;
} releases[] = {{"FIX.4.0", "S"},  {"FIX.4.1", "T"},  {"FIX.4.2", "m"},
                {"FIX.4.3", "AI"}, {"FIX.4.4", "BH"}, {"FIXT.1.1", "EB"}};

// The aliases of the standard that allow less than the types that they stand for.
static const struct {
    const char *name;
    TypeForm form;
    char letter;
} refinements[] = {{"Length", FORM_INT, 'n'},
                   {"NumInGroup", FORM_INT, 'n'},
                   {"SeqNum", FORM_INT, 'n'},
                   {"DayOfMonth", FORM_INT, 'd'},
                   {"char", FORM_STRING, 'h'}};

typedef struct {
    const Program *program;
    Arena *arena;
    Text definitions;
    Text versions;
    VEC(const Declaration *) numbered; // Their numbers follow those of the standard's records.
    Map numbers;
} Writer;

// No message can hold a tag or a code with SOH in it, so such an item is left out.
static void add_item(Text *text, const char *start, const char *rest) {
    if (strchr(rest, IPL_LIST_SEPARATOR))
        return;
    text_add(text, start);
    text_add(text, rest);
    text_add_bytes(text, &(char){IPL_LIST_SEPARATOR}, 1);
}

static void add_numbered(Text *text, char letter, size_t number, const char *rest) {
    add_item(text, arena_format(text->arena, "%c%zu=", letter, number), rest);
}

// Takes the first of some words that have spaces between them.
static const char *take_word(Arena *arena, const char **words) {
    size_t size = strcspn(*words, " ");
    const char *word = arena_copy(arena, *words, size);
    *words += size + ((*words)[size] == ' ');
    return word;
}

static void add_items(Text *text, const char *items) {
    while (*items)
        add_item(text, "", take_word(text->arena, &items));
}

// A record or an enum is written once, some time after its number is first asked for.
static size_t number_of(Writer *writer, const Declaration *declaration) {
    size_t *number = map_get(&writer->numbers, declaration);
    if (!number) {
        number = ARENA_NEW(writer->arena, size_t);
        *number = COUNT_OF(standard) + writer->numbered.count;
        map_put(writer->arena, &writer->numbers, declaration, number);
        VEC_PUSH(writer->arena, &writer->numbered, declaration);
    }
    return *number;
}

// As the dictionary has it, before the model has dropped any of its members.
static const Declaration *whole_of(const Declaration *declaration) {
    return declaration->unnarrowed ? declaration->unnarrowed : declaration;
}

// Follows one name or alias. Returns NULL if it is neither.
static TypeRef *meaning_of(const Program *program, const TypeRef *ref) {
    if (ref->kind == REF_DECLARED)
        return ref->declaration->kind == DECLARED_ALIAS ? ref->declaration->meaning : NULL;
    if (ref->kind != REF_NAME || !ref->name.file)
        return NULL;
    Declaration *named = scope_search(program, ref->name.file, SPACE_TYPES, ref->name.path).target;
    return named ? &named->self : NULL;
}

// The checker gives no type to a field that a `repeatingGroup` drops. Here, any type that FIX has
// no notation for becomes a string.
static Term *written_type(const Program *program, const TypeRef *ref) {
    Types *types = program->types;
    for (const TypeRef *next; (next = meaning_of(program, ref));)
        ref = next;
    if (ref->kind == REF_DECLARED && ref->declaration->kind == DECLARED_GROUP)
        return types_wrap(types, FORM_LIST, ref->declaration->type);
    if (ref->kind == REF_DECLARED || ref->kind == REF_ENTRY)
        return ref->declaration->type;
    if (ref->kind == REF_FLOAT)
        return types->floats[ref->places];
    if (ref_is(ref, FORM_OPTION) || ref_is(ref, FORM_LIST) || ref_is(ref, FORM_SET))
        return types_wrap(types, ref->compound.form,
                          written_type(program, ref->compound.parts.items[0]));
    Term *built_in = ref->kind == REF_NAME ? types_find_built_in(types, ref->name.path) : NULL;
    return built_in ? built_in : types->string;
}

// Before FIX 4.2, `char` was the type of any text.
static bool has_long_chars(const File *file) {
    return file->begin_string && strcmp(file->begin_string, "FIX.4.2") < 0;
}

static char plain_letter(const Program *program, const Member *field, TypeForm form) {
    if (form == FORM_FLOAT || form == FORM_DOUBLE)
        return 'f';
    if (form == FORM_BOOL)
        return 'b';
    if (form == FORM_STRING && has_long_chars(field->owner->file))
        return 's';
    for (const TypeRef *ref = ref_content(field->annotation); ref; ref = meaning_of(program, ref))
        for (size_t i = 0; ref->kind == REF_DECLARED && i < COUNT_OF(refinements); i++)
            if (form == refinements[i].form &&
                name_is(ref->declaration->name.name, refinements[i].name))
                return refinements[i].letter;
    return form == FORM_INT ? 'i' : 's';
}

// A record that comes within itself is carried as JSON there, under its field's own tag. Where that
// happens may depend on the message, so any field with such a tag may hold text.
static void write_inner(Writer *writer, const Member *field, const Declaration *record,
                        bool is_group) {
    Text *out = &writer->definitions;
    bool is_own_owner = record == field->owner;
    if (is_group && !is_own_owner)
        add_numbered(out, 'G', number_of(writer, record),
                     record->tag ? record->tag : member_tag(field));
    else if (!is_own_owner)
        add_numbered(out, 'C', number_of(writer, record), "");
    if (field->tag || is_own_owner)
        add_item(out, "s", member_tag(field));
}

// The framer judges these fields, and each version has its own list of MsgTypes.
static bool is_framing(Name tag) {
    return name_is(tag, "8") || name_is(tag, "35") || name_is(tag, "10");
}

static void write_field(Writer *writer, const Member *field) {
    const Program *program = writer->program;
    Text *out = &writer->definitions;
    Term *term = field->type ? field->type : written_type(program, field->annotation);
    const Type *type = type_of(program->types, type_content(term));
    bool has_several = type->form == FORM_LIST || type->form == FORM_SET;
    const Declaration *held = (has_several ? type->parts[0] : type)->declaration;
    Name tag = member_tag(field);
    if (declaration_is_record(held) && held->generics.count == 0 && type->form != FORM_SET) {
        write_inner(writer, field, held, has_several);
    } else if (is_framing(tag)) {
        add_item(out, "s", tag);
    } else if (declaration_is(held, DECLARED_ENUM) && !held->has_data) {
        add_numbered(out, has_several || held->encoding.takes_several ? 'L' : 'E',
                     number_of(writer, held), tag);
        if (field->union_type && !whole_of(held)->is_narrowed)
            add_item(out, "u", field->union_type);
    } else if (type->form == FORM_TIME) {
        add_numbered(out, 'T', type->time, tag);
    } else {
        add_item(out, (char[]){plain_letter(program, field, type->form), '\0'}, tag);
    }
}

static void write_definition(Writer *writer, const Declaration *declaration) {
    Text *out = &writer->definitions;
    Encoding encoding = declaration->encoding;
    Members members = whole_of(declaration)->members;
    if (declaration->kind == DECLARED_ENUM) {
        add_item(out, encoding.codes == CODES_ARE_INTS ? "k" : "c", encoding_separator(encoding));
        for (size_t i = 0; i < members.count; i++)
            add_item(out, "=", member_tag(members.items[i]));
        return;
    }
    add_item(out, "r", "");
    for (size_t i = 0; i < members.count; i++)
        write_field(writer, members.items[i]);
}

static void write_tag(Writer *writer, Name tag, Map *seen) {
    if (tag && set_add(writer->arena, seen, tag))
        add_item(&writer->versions, "t", tag);
}

static bool is_session_type(Name code) {
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (*standard[i].use == 'S' && strcmp(standard[i].use + 1, code) == 0)
            return true;
    return false;
}

// Writes what a record of the dictionary adds to its version.
static void write_uses(Writer *writer, const Declaration *record, Map *tags) {
    Text *out = &writer->versions;
    Members fields = whole_of(record)->members;
    for (size_t i = 0; i < fields.count; i++)
        write_tag(writer, fields.items[i]->tag, tags);
    if (record->kind == DECLARED_GROUP)
        write_tag(writer, record->tag, tags);
    else if (record->kind == DECLARED_MESSAGE && is_session_type(record->tag))
        add_numbered(out, 'S', number_of(writer, record), record->tag);
    else if (record->kind == DECLARED_MESSAGE)
        add_item(out, "m", record->tag);
    else if (name_is(record->name.name, "StandardHeader"))
        add_numbered(out, 'H', number_of(writer, record), "");
    else if (name_is(record->name.name, "StandardTrailer"))
        add_numbered(out, 'Z', number_of(writer, record), "");
}

// The enum's other cases may have been merged in from another version.
static void write_added_types(Writer *writer, const Declaration *types) {
    for (size_t i = 0; i < types->members.count; i++)
        if (types->members.items[i]->is_extension)
            add_item(&writer->versions, "m", member_tag(types->members.items[i]));
}

// The model's own `@beginString` overrides those of its imports.
static bool is_for_version(const Program *program, const File *file, const char *version) {
    return !file->begin_string || program_main_file(program)->begin_string ||
           strcmp(file->begin_string, version) == 0;
}

static void write_dictionary(Writer *writer, const char *version) {
    const Program *program = writer->program;
    Map tags = {0};
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *declared = program->declarations.items[i];
        bool is_on_wire = declared->kind == DECLARED_RECORD || declared->kind == DECLARED_GROUP ||
                          declared->kind == DECLARED_MESSAGE;
        if (is_on_wire && !declared->origin && is_for_version(program, declared->file, version))
            write_uses(writer, declared, &tags);
        else if (declared->kind == DECLARED_ENUM && name_is(declared->name.name, "MsgType"))
            write_added_types(writer, declared);
    }
    for (size_t i = 0; i < program->events.count; i++) {
        const Event *event = program->events.items[i];
        if (event->code && !event->record->is_outbound && !is_session_type(event->code) &&
            strcmp(event->begin_string, version) == 0)
            add_numbered(&writer->versions, 'M', number_of(writer, event->record->origin),
                         event->code);
    }
}

// A version that is unknown has the types of the latest.
static void write_standard_types(Text *out, const char *version) {
    size_t release = 0;
    while (release + 1 < COUNT_OF(releases) && strcmp(releases[release].begin_string, version) != 0)
        release++;
    char code[3] = "";
    for (size_t i = 0; strcmp(code, releases[release].last_type) != 0; i++) {
        if (i < strlen(SHORT_TYPES)) {
            code[0] = SHORT_TYPES[i];
        } else {
            size_t place = i - strlen(SHORT_TYPES);
            code[0] = (char)('A' + place / 26);
            code[1] = (char)('A' + place % 26);
        }
        add_item(out, "m", code);
    }
}

static void write_standard_uses(Text *out) {
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        if (*standard[i].use)
            add_numbered(out, *standard[i].use, i, standard[i].use + 1);
        for (const char *items = standard[i].items; *items;) {
            const char *item = take_word(out->arena, &items);
            const char *sign = strchr(item, '=');
            add_item(out, "t", (sign ? sign : item) + 1);
        }
    }
}

// The standard comes last, so that the dictionary's own fields count before its.
static void write_version(Writer *writer, const char *version) {
    add_item(&writer->versions, "v", version);
    write_dictionary(writer, version);
    write_standard_types(&writer->versions, version);
    write_standard_uses(&writer->versions);
}

// A model with only actions has no version of its own.
static void write_versions(Writer *writer) {
    const Program *program = writer->program;
    Map written = {0};
    for (size_t i = 0; i < program->events.count; i++) {
        const Event *event = program->events.items[i];
        if (event->code &&
            set_add(writer->arena, &written, names_intern(program->names, event->begin_string)))
            write_version(writer, event->begin_string);
    }
    if (written.count == 0)
        write_version(writer, "FIX.4.4");
}

const char *lower_rules(const Program *program, Arena *arena) {
    assert(program->is_model);
    Writer writer = {program, arena, .definitions = {.arena = arena}, .versions = {.arena = arena}};
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        add_item(&writer.definitions, "r", "");
        add_items(&writer.definitions, standard[i].items);
    }
    write_versions(&writer);
    for (size_t i = 0; i < writer.numbered.count; i++)
        write_definition(&writer, writer.numbered.items[i]);
    add_items(&writer.definitions, STANDARD_DATA);
    text_add(&writer.definitions, text_string(&writer.versions));
    return text_string(&writer.definitions);
}
