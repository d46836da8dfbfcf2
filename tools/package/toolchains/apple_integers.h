// On macOS int64_t is long long, and so another type than ptrdiff_t. This makes it so with glibc, so that code which
// takes the two for the same fails to compile here too.
#pragma once

#define _BITS_STDINT_INTN_H
#define _BITS_STDINT_UINTN_H
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned uint32_t;
typedef unsigned long long uint64_t;

#include <stdint.h>

#undef __INT64_C
#undef __UINT64_C
#define __INT64_C(digits) digits##LL
#define __UINT64_C(digits) digits##ULL
