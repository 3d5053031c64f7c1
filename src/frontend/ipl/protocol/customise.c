// The declarations that change a dictionary, in place.
#include <string.h>

#include "frontend/ipl/protocol/steps.h"

static void read_encoding(const Node *attribute, Node *const *rest, size_t count) {
    size_t next = 0;
    while (next < count && rest[next]->kind == NODE_ATTRIBUTE)
        next++;
    if (next == count || !rest[next]->traits)
        return;
    Encoding encoding = attribute->traits->encoding;
    encoding_amend(&encoding, rest[next]->traits->encoding);
    rest[next]->traits->encoding = encoding;
}

static void read_attributes(const Program *program, File *file) {
    const Node *block = file->block;
    for (size_t i = 0; i < block->children.count; i++) {
        const Node *node = child(block, i);
        Name name = node->kind == NODE_ATTRIBUTE && !node->is_broken ? node->name.name : NULL;
        if (!name || attribute_is_remark(name))
            continue;
        if (strcmp(name, "beginString") == 0)
            file->begin_string = node->text.bytes;
        else if (strcmp(name, "encoding") == 0)
            read_encoding(node, block->children.items + i, block->children.count - i);
        else
            diagnostics_warning(program->diagnostics, node->name.span, "`@%s` has no effect", name)
                ->help =
                "the attributes are `@encoding`, `@beginString`, `@title` and `@description`";
    }
}

// This comes before `extend` and `using`, which do not change the kind of an enum's codes.
static void settle_code_kind(Program *program, Node *node) {
    (void)program;
    bool are_ints = true;
    for (size_t i = 0; i < node->binders.count; i++) {
        Name code = tag_of(&node->binders.items[i]);
        are_ints &=
            code && strspn(code, "0123456789") == strlen(code) && (*code != '0' || !code[1]);
    }
    if (node->traits->encoding.codes == CODES_UNSTATED)
        node->traits->encoding.codes = are_ints ? CODES_ARE_INTS : CODES_ARE_TEXT;
}

static bool can_take_role(const Node *target, Role role) {
    if (role == ROLE_ENUM)
        return target->kind == NODE_ENUM_DECLARATION;
    return target->kind == NODE_RECORD_DECLARATION;
}

// Returns the declaration that an `extend` or a `using` names, or NULL after an error.
static Node *find_target(Program *program, const Node *node) {
    Role role = node->traits->role;
    const char *what = role == ROLE_ENUM ? "enum" : "record";
    const Map *table = role == ROLE_MESSAGE ? &program->messages : &program->types;
    Node *target = namespace_find(program, table, &node->name);
    if (!target) {
        report_undeclared(program, table, &node->name, role == ROLE_MESSAGE ? "message" : what);
        return NULL;
    }
    target = namespace_resolve(program, target);
    if (can_take_role(target, role))
        return target;
    diagnostics_error(program->diagnostics, node->name.span, "`%s` is no %s", node->name.name,
                      what);
    return NULL;
}

static void extend(Program *program, Node *node) {
    Node *target = find_target(program, node);
    program->lacks_names |= !target;
    if (!target)
        return;
    encoding_amend(&target->traits->encoding, node->traits->encoding);
    for (size_t i = 0; i < node->binders.count; i++) {
        const Binder *member = &node->binders.items[i];
        const Binder *earlier = find_binder(program, target, member->name);
        member->traits->is_extension = true;
        if (earlier)
            report_duplicate(program, member, earlier->span);
        else
            VEC_PUSH(program->arena, &target->binders, *member);
    }
}

// The cases keep the dictionary's order, and those that the model has added all stay.
static void narrow(Program *program, Node *node) {
    Node *target = find_target(program, node);
    if (!target)
        return;
    bool is_sound = node->binders.count > 0;
    if (!is_sound)
        diagnostics_error(program->diagnostics, node->name.span, "an enum needs at least one case");
    for (size_t i = 0; i < node->binders.count; i++) {
        const Binder *used = &node->binders.items[i];
        if (find_binder(program, target, used->name))
            continue;
        diagnostics_error(program->diagnostics, used->span, "%s has no case `%s`",
                          target->name.name, used->name)
            ->help = suggest_member(program, target, used->name);
        is_sound = false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < target->binders.count; i++) {
        Binder member = target->binders.items[i];
        if (!is_sound || member.traits->is_extension || find_binder(program, node, member.name))
            target->binders.items[kept++] = member;
    }
    target->binders.count = kept;
    forget_binders(target);
    target->traits->is_narrowed = true;
    encoding_amend(&target->traits->encoding, node->traits->encoding);
}

static bool is_in_dictionary(const Program *program, const Node *node) {
    return has_role(node, ROLE_MESSAGE) || has_role(node, ROLE_GROUP) ||
           (has_role(node, ROLE_RECORD) && !node->is_broken && is_imported(program, node->span));
}

// A dotted name changes the field in that record alone. Each place keeps its own optionality.
static void override_field(const Program *program, const Binder *change) {
    Name name = NULL;
    Name owner = first_segment(program, change->name, &name);
    Node *type = without_option(change->annotation);
    bool is_found = false;
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *record = child(program->top, i);
        bool is_meant = is_in_dictionary(program, record) && (!name || record->name.name == owner);
        Binder *field = is_meant ? find_binder(program, record, name ? name : owner) : NULL;
        if (!field)
            continue;
        bool is_optional = without_option(field->annotation) != field->annotation;
        field->annotation =
            is_optional ? node_compound_type(program->arena, TYPE_OPTION, type) : type;
        field->traits->union_type = NULL;
        is_found = true;
    }
    if (!is_found)
        diagnostics_error(program->diagnostics, change->span, "the dictionary has no field `%s`",
                          change->name)
            ->help = with_library_help(program, NULL);
}

static void override(Program *program, Node *node) {
    for (size_t i = 0; i < node->binders.count; i++)
        override_field(program, &node->binders.items[i]);
}

static bool is_float(const Program *program, Node *type) {
    return namespace_is_primitive(program, type, "float") ||
           namespace_resolve(program, type)->kind == NODE_DECIMAL_TYPE;
}

static Node *find_float_alias(const Program *program, const Node *name) {
    Node *alias = namespace_find(program, &program->types, &name->name);
    if (!alias && strcmp(name->name.name, "float") != 0) {
        report_undeclared(program, &program->types, &name->name, "type");
        return NULL;
    }
    if (alias && is_float(program, alias))
        return alias->name.annotation->kind == NODE_ALIAS ? alias->name.annotation : alias;
    if (!alias || !alias->is_broken)
        diagnostics_error(program->diagnostics, name->span, "`%s` is no alias of float",
                          name->name.name)
            ->help = "`precision` applies to one such as `alias Price : float`";
    return NULL;
}

// The name of an alias may have that of a file before it.
static void join_qualified_name(const Program *program, Node *node) {
    if (node->kind == NODE_FIELD && child(node, 0)->kind == NODE_NAME) {
        Name path =
            names_format(program->names, "%s.%s", child(node, 0)->name.name, node->name.name);
        *node = *node_named(program->arena, path, node->span);
    }
}

static void set_precision(Program *program, Node *call) {
    call->kind = NODE_ATTRIBUTE;
    join_qualified_name(program, child(call, call->children.count > 1));
    if (call->children.count != 3 || child(call, 1)->kind != NODE_NAME ||
        child(call, 2)->kind != NODE_INT) {
        diagnostics_error(program->diagnostics, call->span,
                          "`precision` takes an alias and a number of places")
            ->help = "write it as in `precision(Price, 2)`";
        return;
    }
    const Node *places = child(call, 2);
    Node *alias = find_float_alias(program, child(call, 1));
    if (places->number < 0 || places->number > IPL_DECIMAL_PLACES) {
        diagnostics_error(program->diagnostics, places->span, "a precision is 0 to %d places",
                          IPL_DECIMAL_PLACES);
    } else if (alias) {
        alias->name.annotation = node_new(program->arena, NODE_DECIMAL_TYPE, places->span);
        alias->name.annotation->number = places->number;
    }
}

// It looks like a call, and is one if the program has something of that name.
static void set_precisions(Program *program) {
    Name word = names_intern(program->names, "precision");
    const Node *top = program->top;
    for (size_t i = 0; i < top->children.count; i++)
        if (child(top, i)->name.name == word &&
            (child(top, i)->kind == NODE_FUNCTION || child(top, i)->kind == NODE_LET))
            return;
    for (size_t i = 0; i < top->children.count; i++) {
        Node *node = child(top, i);
        if (node->kind == NODE_CALL && !node->is_broken && child(node, 0)->kind == NODE_NAME &&
            child(node, 0)->name.name == word)
            set_precision(program, node);
    }
}

static void apply_each(Program *program, NodeKind kind, void (*apply)(Program *, Node *)) {
    for (size_t i = 0; i < program->top->children.count; i++)
        if (child(program->top, i)->kind == kind)
            apply(program, child(program->top, i));
}

void protocol_customise(Program *program) {
    for (size_t i = 0; i < program->files.count; i++)
        read_attributes(program, program->files.items[i]);
    apply_each(program, NODE_ENUM_DECLARATION, settle_code_kind);
    apply_each(program, NODE_EXTENSION, extend);
    apply_each(program, NODE_USING, narrow);
    apply_each(program, NODE_OVERRIDES, override);
    set_precisions(program);
}
