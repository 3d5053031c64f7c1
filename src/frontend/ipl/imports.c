#include "frontend/ipl/imports.h"

#include <string.h>

#include "frontend/ipl/dictionary/dictionary.h"
#include "frontend/ipl/dictionary/xml.h"
#include "frontend/ipl/parse/parse.h"

static bool add_file(Program *program, Name name, const Source *source, int depth);

static bool follow(Program *program, const Node *import, int depth) {
    Name name = import->name.name;
    const char *file_names[] = {arena_format(program->arena, "%s.ipl", name),
                                arena_format(program->arena, "%s.xml", name), NULL};
    const Source *source =
        frontend_import(program->job, (Import){import->name.span, file_names, depth,
                                               .declared_encoding = xml_declared_encoding});
    return source && (map_get(&program->file_of_source, source) ||
                      add_file(program, name, source, depth + 1));
}

// Without such a declaration, no one can tell which names and fields exist.
static bool shapes_dictionary(const Node *node) {
    return node->kind == NODE_IMPORT ||
           (node->kind >= NODE_EXTENSION && node->kind <= NODE_USING) ||
           has_role(node, ROLE_MESSAGE) || (node->traits && node->traits->role == ROLE_GROUP);
}

static bool add_file(Program *program, Name name, const Source *source, int depth) {
    bool is_xml = name && strcmp(strrchr(source->path, '.'), ".xml") == 0;
    File *file = ARENA_NEW(program->arena, File);
    *file = (File){name, source, is_xml,
                   .block = (is_xml ? dictionary_read : parse_program)(source, program->names,
                                                                       program->diagnostics)};
    VEC_PUSH(program->arena, &program->files, file);
    map_put(program->arena, &program->file_of_source, source, file);
    if (!file->block)
        return false;
    bool is_whole = true;
    for (size_t i = 0; i < file->block->children.count; i++) {
        const Node *node = child(file->block, i);
        if (node->is_broken)
            is_whole &= !shapes_dictionary(node);
        else if (node->kind == NODE_IMPORT)
            is_whole &= follow(program, node, depth);
    }
    for (size_t i = 0; i < file->block->children.count; i++)
        VEC_PUSH(program->arena, &program->top->children, child(file->block, i));
    return is_whole;
}

bool imports_gather(Program *program) {
    program->top = node_new(program->arena, NODE_BLOCK, (Span){0});
    if (!add_file(program, NULL, program->job->source, 0))
        return false;
    program->top->span = program->files.items[0]->block->span;
    return true;
}
