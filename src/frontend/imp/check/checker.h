// What the files that check the bodies of methods share.
#ifndef IPL_FRONTEND_IMP_CHECK_CHECKER_H
#define IPL_FRONTEND_IMP_CHECK_CHECKER_H

#include "frontend/imp/check/check.h"

typedef struct Binding {
    Variable *variable;
    struct Binding *hidden;
    bool lingers; // The statement that it belongs to has ended, so its name may be declared again.
} Binding;

typedef struct {
    Program *program;
    Map selectors;           // From each to a method that has it.
    Map methods_by_name;     // The same for each name.
    Map member_names;        // Of the fields and constants that some class declares.
    Map own_fields;          // The undeclared ones of the class in hand.
    VEC(const Node *) reads; // Of fields.
    Map rows;                // From a line and a name to the first node that assigns it there.
    bool has_skipped_method;

    // The method in hand.
    Method *method;
    Map scope;      // From a name to its Binding.
    Map undeclared; // The names that have been reported.
    VEC(Binding *) bindings;
    VEC(Variable *) newly_set; // Those that became surely set, latest last.
    VEC(Node *) loops;
    Node *block;
    bool is_braceless; // In a body without braces, within that block.
} Checker;

// scope.c
void imp_bind(Checker *checker, Variable *variable);
Variable *imp_new_variable(Checker *checker, const Node *node);
void imp_define(Checker *checker, Node *definition);
// Reports an error, and returns NULL, if there is none.
Variable *imp_look_up_variable(Checker *checker, const Node *node);
void imp_close_scope(Checker *checker, size_t binding_count);
void imp_let_linger(Checker *checker, size_t binding_count);
// Takes away one binding. Those after it linger.
void imp_unbind(Checker *checker, size_t place);
void imp_note_set(Checker *checker, Variable *variable);
// Forgets the variables that have become surely set since there were this many.
void imp_forget_set(Checker *checker, size_t count);
void imp_give_row(Checker *checker, Node *node, Name name);

// expressions.c
void imp_check_expression(Checker *checker, Node *node);
void imp_check_class_use(Checker *checker, Node *node);
void imp_check_field_reads(const Checker *checker);

#endif
