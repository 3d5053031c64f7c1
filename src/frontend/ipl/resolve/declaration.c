#include "frontend/ipl/resolve/declaration.h"

#include <assert.h>
#include <string.h>

TypeRef *ref_new(Arena *arena, TypeRefKind kind, Span span) {
    TypeRef *ref = ARENA_NEW(arena, TypeRef);
    ref->kind = kind;
    ref->span = span;
    return ref;
}

TypeRef *ref_named(Arena *arena, File *file, Identifier name) {
    TypeRef *ref = ref_new(arena, REF_NAME, name.span);
    ref->name.path = name.name;
    ref->name.file = file;
    return ref;
}

static TypeRef *new_compound(Arena *arena, TypeForm form, Span span) {
    TypeRef *ref = ref_new(arena, REF_COMPOUND, span);
    ref->compound.form = form;
    return ref;
}

TypeRef *ref_wrap(Arena *arena, TypeForm form, TypeRef *item) {
    assert(form == FORM_LIST || form == FORM_SET || form == FORM_OPTION);
    TypeRef *ref = new_compound(arena, form, item->span);
    VEC_PUSH(arena, &ref->compound.parts, item);
    return ref;
}

static void add_part(Arena *arena, File *file, TypeRef *compound, const TypeSyntax *part) {
    VEC_PUSH(arena, &compound->compound.parts, ref_of_syntax(arena, file, part));
}

static TypeRef *add_parts(Arena *arena, File *file, TypeRef *compound, TypeSyntaxes parts) {
    for (size_t i = 0; i < parts.count; i++)
        add_part(arena, file, compound, parts.items[i]);
    return compound;
}

TypeRef *ref_of_tuple(Arena *arena, File *file, Span span, TypeSyntaxes parts) {
    return add_parts(arena, file, new_compound(arena, FORM_TUPLE, span), parts);
}

static TypeRef *ref_applied(Arena *arena, File *file, const TypeSyntax *syntax) {
    TypeRef *ref = ref_new(arena, REF_APPLIED, syntax->span);
    VEC_PUSH(arena, &ref->compound.parts, ref_named(arena, file, syntax->applied.name));
    return add_parts(arena, file, ref, syntax->applied.arguments);
}

TypeRef *ref_of_syntax(Arena *arena, File *file, const TypeSyntax *syntax) {
    static const TypeForm forms[] = {
        [TYPE_SYNTAX_LIST] = FORM_LIST,         [TYPE_SYNTAX_OPTION] = FORM_OPTION,
        [TYPE_SYNTAX_SET] = FORM_SET,           [TYPE_SYNTAX_MAP] = FORM_MAP,
        [TYPE_SYNTAX_FUNCTION] = FORM_FUNCTION, [TYPE_SYNTAX_ARRAY] = FORM_ARRAY,
    };
    syntax = syntax_unbracketed_type(syntax);
    if (syntax->kind == TYPE_SYNTAX_NAME)
        return ref_named(arena, file, syntax->name);
    if (syntax->kind == TYPE_SYNTAX_APPLIED)
        return ref_applied(arena, file, syntax);
    if (syntax->kind == TYPE_SYNTAX_TUPLE)
        return ref_of_tuple(arena, file, syntax->span, syntax->parts);
    TypeRef *ref = new_compound(arena, forms[syntax->kind], syntax->span);
    if (syntax->kind == TYPE_SYNTAX_MAP) {
        add_part(arena, file, ref, syntax->map.key);
        add_part(arena, file, ref, syntax->map.value);
    } else if (syntax->kind == TYPE_SYNTAX_FUNCTION) {
        add_parts(arena, file, ref, syntax->function.parameters);
        add_part(arena, file, ref, syntax->function.result);
    } else {
        add_part(arena, file, ref, syntax->item);
    }
    return ref;
}

bool ref_is(const TypeRef *ref, TypeForm form) {
    return ref->kind == REF_COMPOUND && ref->compound.form == form;
}

TypeRef *ref_content(TypeRef *ref) {
    return ref_is(ref, FORM_OPTION) ? ref->compound.parts.items[0] : ref;
}

Declaration *declaration_new(Arena *arena, DeclarationKind kind, File *file, Identifier name) {
    Declaration *declaration = ARENA_NEW(arena, Declaration);
    declaration->kind = kind;
    declaration->name = name;
    declaration->file = file;
    declaration->self = (TypeRef){REF_DECLARED, name.span, .declaration = declaration};
    return declaration;
}

Member *declaration_add_member(Arena *arena, Declaration *owner, Member member) {
    assert(!declaration_member(owner, member.name.name));
    assert(owner->kind == DECLARED_ENUM || member.annotation);
    owner->has_data |= owner->kind == DECLARED_ENUM && member.annotation;
    Member *kept = ARENA_NEW(arena, Member);
    *kept = member;
    kept->definition = member.definition.source ? member.definition : member.name.span;
    kept->owner = owner;
    kept->index = owner->members.count;
    VEC_PUSH(arena, &owner->members, kept);
    map_put(arena, &owner->members_by_name, kept->name.name, kept);
    if (owner->kind == DECLARED_ENUM && !map_get(&owner->members_by_tag, member_tag(kept)))
        map_put(arena, &owner->members_by_tag, member_tag(kept), kept);
    return kept;
}

Members declaration_take_members(Declaration *owner) {
    Members members = owner->members;
    owner->members = (Members){0};
    owner->members_by_name = owner->members_by_tag = (Map){0};
    return members;
}

void encoding_amend(Encoding *encoding, Encoding later) {
    encoding->codes = later.codes != CODES_UNSTATED ? later.codes : encoding->codes;
    encoding->takes_several = !later.takes_one && (encoding->takes_several || later.takes_several);
    encoding->takes_one = later.takes_one || (encoding->takes_one && !later.takes_several);
    encoding->separator = later.separator ? later.separator : encoding->separator;
}

Encoding encoding_of_attribute(const AttributeSyntax *attribute) {
    if (strcmp(attribute->name.name, "encoding") != 0)
        return (Encoding){.codes = CODES_UNSTATED};
    return (Encoding){.codes =
                          strcmp(attribute->value, "int") == 0 ? CODES_ARE_INTS : CODES_ARE_TEXT,
                      .takes_several = strstr(attribute->value, "Multiple") != NULL,
                      .separator = attribute->separator};
}
