// From a checked IMP program to the IR, by way of type inference.
#ifndef IPL_FRONTEND_IMP_LOWER_LOWER_H
#define IPL_FRONTEND_IMP_LOWER_LOWER_H

#include "frontend/frontend.h"
#include "frontend/imp/entry.h"

// A library's entry may have no class.
void imp_lower(const FrontendJob *job, const Program *program, const Entry *entry);

#endif
