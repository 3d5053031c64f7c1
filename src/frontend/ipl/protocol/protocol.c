#include "frontend/ipl/protocol/protocol.h"

#include <string.h>

#include "frontend/ipl/protocol/steps.h"

static bool is_script_part(const Node *node) {
    return node->kind == NODE_FUNCTION ? node->name.name && strcmp(node->name.name, "main") == 0
                                       : node->kind < NODE_FUNCTION && node->kind != NODE_LET;
}

// Without a handler, a file that would otherwise do nothing still judges the events that it
// declares.
static void classify(Program *program) {
    bool has_handler = false;
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *node = child(program->top, i);
        has_handler |= node->kind == NODE_RECEIVE || node->kind == NODE_REJECT;
        program->is_script |= is_script_part(node);
    }
    program->is_model = !program->job->entry_name && !program->job->session &&
                        (has_handler || (!program->is_script && program->events.count > 0));
}

bool protocol_expand(Program *program) {
    protocol_customise(program);
    if (program->lacks_names)
        return false;
    protocol_find_counts(program);
    protocol_find_raw_data(program);
    protocol_find_odd_tags(program);
    protocol_pick(program);
    protocol_list_events(program);
    protocol_check_flows(program);
    protocol_declare_state(program);
    protocol_make_sets(program);
    protocol_make_functions(program);
    classify(program);
    return !program->lacks_names;
}
