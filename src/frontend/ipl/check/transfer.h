// What `send` and `assignFrom` share: filling one record's fields from another's of the same names.
#ifndef IPL_FRONTEND_IPL_CHECK_TRANSFER_H
#define IPL_FRONTEND_IPL_CHECK_TRANSFER_H

#include "frontend/ipl/check/checker.h"

// Of a block of state, only the assignable fields take part.
bool takes_part(const Checker *checker, const Member *member);

// Reads the record's field that has this name, or returns NULL. `record` may be NULL too.
Node *counterpart(Checker *checker, Node *record, Name name);

// Whether a record must be put together field by field, for a value that holds such fields.
bool needs_parts(const Checker *checker, Term *type, const Node *value);

// For an option, `fallback` stands in for None where the field is none. Returns NULL if the value
// cannot be stored. An absent group has no entries.
Node *adapt(Checker *checker, Node *value, Term *type, Node *fallback);

Name join_path(const Checker *checker, Name prefix, Name name);

void report_clash(Checker *checker, Span span, Name path, const Node *value, const Member *member);

void report_too_large(Checker *checker, Span span);

bool require_record(Checker *checker, Span span, Term *type);

#endif
