// Reading a map, for read.h.
#ifndef IPL_RUNTIME_IO_READ_MAP_H
#define IPL_RUNTIME_IO_READ_MAP_H

#include "runtime/io/reader.h"

bool ipl_read_map(IplReader *reader, const IplType *type, const IplMap **map);

#endif
