// All the arguments of a call, as one JSON array.
#ifndef IPL_HOSTS_JSON_ARGUMENTS_H
#define IPL_HOSTS_JSON_ARGUMENTS_H

#include "ipl.h"
#include "runtime/io/reader.h"
#include "runtime/program.h"

typedef struct {
    const IplEntry *entry; // Reading leaves here the overload that the arguments are for.
    IplReader *reader;
    IplStatus failure;   // What a mistake stops the program with.
    const char *subject; // What an error calls the array's text.
} IplJsonArguments;

const IplValue *ipl_read_json_arguments(IplJsonArguments *call);

#endif
