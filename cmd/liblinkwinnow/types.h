/* cgo cannot spell const. With these names the functions that it exports get the very types
 * that linkwinnow.h declares, and the C compiler checks that the two agree. */
#ifndef LINKWINNOW_TYPES_H
#define LINKWINNOW_TYPES_H

#include <stdlib.h>

#include "linkwinnow.h"

typedef const char const_char;
typedef const char *const const_string;
typedef const void *const_bytes;
typedef const uint32_t const_uint32;
typedef const double const_double;
typedef const lw_graph const_graph;
typedef const lw_result const_result;

#endif
