// Reads a FIX dictionary, in Orchestra's XML or QuickFIX's, as the declarations that would say the
// same in IPL.
#ifndef IPL_FRONTEND_IPL_DICTIONARY_DICTIONARY_H
#define IPL_FRONTEND_IPL_DICTIONARY_DICTIONARY_H

#include "frontend/ipl/program.h"

// Fills in the file's declarations and its version of FIX. Returns false after an error.
bool dictionary_read(File *file, Names *names, Diagnostics *diagnostics);

#endif
