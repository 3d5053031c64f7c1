// What the files that check the bodies of methods share.
#ifndef IPL_FRONTEND_IMP_CHECK_CHECKER_H
#define IPL_FRONTEND_IMP_CHECK_CHECKER_H

#include "frontend/imp/program.h"

typedef struct Binding {
    Variable *variable;
    struct Binding *hidden;
    // Its statement has ended. It is still visible, but its name may be declared again.
    bool lingers;
} Binding;

typedef struct {
    Program *program;
    Map methods_by_name;     // From a name to some method that has it.
    Map own_fields;          // The current class's undeclared fields.
    VEC(const Node *) reads; // Every read of a field.
    Map rows;                // From a line and a name to the first node that assigns it there.
    bool has_skipped_method;

    // The rest is about the method that is being checked.
    Method *method;
    Map scope;      // From a name to its Binding.
    Map undeclared; // The names that have been reported.
    VEC(Binding *) bindings;
    VEC(Variable *) newly_set; // An undo log of the variables that became definitely assigned.
    VEC(Node *) loops;
    Node *block;
    bool is_braceless; // In a body without braces, within that block.
} Checker;

// statements.c

// Finds the variable that a node names. If there is none, it reports an error and returns NULL.
Variable *imp_look_up_variable(Checker *checker, const Node *node);
void imp_give_row(Checker *checker, Node *node, Name name);

// expressions.c

void imp_check_expression(Checker *checker, Node *node);
void imp_check_class_use(Checker *checker, Node *node);
void imp_check_field_reads(const Checker *checker);

#endif
