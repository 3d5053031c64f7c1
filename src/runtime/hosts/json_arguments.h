// All the arguments of a call, as one JSON array.
#ifndef IPL_RUNTIME_HOSTS_JSON_ARGUMENTS_H
#define IPL_RUNTIME_HOSTS_JSON_ARGUMENTS_H

#include "ipl.h"
#include "runtime/hosts/program.h"
#include "runtime/reader.h"

typedef struct {
    const IplEntry *entry; // Reading leaves here the overload that the arguments are for.
    IplReader *reader;
    IplStatus failure;   // What a mistake stops the program with.
    const char *subject; // What an error calls the array's text.
} IplJsonArguments;

const IplValue *ipl_read_json_arguments(IplJsonArguments *call);

#endif
