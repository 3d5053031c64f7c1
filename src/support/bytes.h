// Looking at sixteen bytes at once. Comparing a vector gives flags: a byte of ones wherever the
// comparison holds. The compiler uses the processor's vector instructions, if it has any.
#ifndef IPL_SUPPORT_BYTES_H
#define IPL_SUPPORT_BYTES_H

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    IPL_VECTOR_SIZE = 16
};

typedef unsigned char IplByteVector __attribute__((vector_size(IPL_VECTOR_SIZE)));
typedef signed char IplByteFlags __attribute__((vector_size(IPL_VECTOR_SIZE)));
typedef uint64_t IplWordPair __attribute__((vector_size(IPL_VECTOR_SIZE)));

static inline IplByteVector ipl_bytes_at(const char *at) {
    IplByteVector bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

static inline uint64_t ipl_eight_bytes_at(const char *at) {
    uint64_t word = 0;
    memcpy(&word, at, sizeof word);
    return word;
}

static inline uint32_t ipl_four_bytes_at(const char *at) {
    uint32_t word = 0;
    memcpy(&word, at, sizeof word);
    return word;
}

// Returns a bit for each flag, with the first flag lowest.
static inline unsigned ipl_bits_of(IplByteFlags flags) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)flags);
#else
    unsigned bits = 0;
    for (int i = 0; i < 2; i++) {
        uint64_t tops = le64toh(((IplWordPair)flags)[i]) & UINT64_C(0x8080808080808080);
        bits |= (unsigned)(tops * UINT64_C(0x0002040810204081) >> 56) << 8 * i;
    }
    return bits;
#endif
}

// Returns the place of the first flag that is set, or IPL_VECTOR_SIZE if none is.
static inline size_t ipl_first_flag(IplByteFlags flags) {
    return (unsigned)__builtin_ctz(ipl_bits_of(flags) | 1U << IPL_VECTOR_SIZE);
}

// Returns a vector that has each of the bytes, some of them twice, and no other. So a short text
// can be searched or compared with no loop, and without reading past its end. The size must be
// from 1 to IPL_VECTOR_SIZE.
static inline IplByteVector ipl_bytes_among(const char *at, size_t size) {
    if (size >= 8)
        return (IplByteVector)(IplWordPair){ipl_eight_bytes_at(at),
                                            ipl_eight_bytes_at(at + size - 8)};
    const unsigned char *few = (const unsigned char *)at;
    uint64_t word = size >= 4
                        ? (uint64_t)ipl_four_bytes_at(at) << 32 | ipl_four_bytes_at(at + size - 4)
                        : (few[0] * 0x101U + (few[size / 2] + few[size - 1] * 0x100U) * 0x10000U) *
                              UINT64_C(0x100000001);
    return (IplByteVector)(IplWordPair){word, word};
}

// Returns a word of the bytes, with zeros after them. The size must be less than a word's.
static inline uint64_t ipl_word_of_bytes(const char *at, size_t size) {
    const unsigned char *few = (const unsigned char *)at;
    if (size >= 4)
        return htole64(le32toh(ipl_four_bytes_at(at)) |
                       (uint64_t)le32toh(ipl_four_bytes_at(at + size - 4)) << 8 * (size - 4));
    if (size == 0)
        return 0;
    return htole64(few[0] | (uint64_t)few[size / 2] << 8 * (size / 2) |
                   (uint64_t)few[size - 1] << 8 * (size - 1));
}

// Copies the bytes, and zeros up to the end of the next word. It stores only whole words, since a
// processor stalls if it soon loads a word that has been stored in pieces.
static inline void ipl_copy_padded(char *to, const char *from, size_t size) {
    size_t whole = size - size % sizeof(uint64_t);
    uint64_t last = ipl_word_of_bytes(from + whole, size - whole);
    if (whole > 2 * sizeof last) {
        memcpy(to, from, whole);
    } else if (whole > 0) {
        memcpy(to, from, sizeof last);
        memcpy(to + whole - sizeof last, from + whole - sizeof last, sizeof last);
    }
    memcpy(to + whole, &last, sizeof last);
}

// These two are memcpy and a test of memcmp, for texts that are mostly too short for a call to pay.

static inline void ipl_copy_bytes(char *to, const char *from, size_t size) {
    if (size > IPL_VECTOR_SIZE) {
        memcpy(to, from, size);
    } else if (size >= 8) {
        memcpy(to, from, 8);
        memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
        memcpy(to, from, 4);
        memcpy(to + size - 4, from + size - 4, 4);
    } else if (size > 0) {
        to[0] = from[0];
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

static inline bool ipl_are_same_bytes(const char *left, const char *right, size_t size) {
    if (size >= 4 && size <= 8)
        return ipl_four_bytes_at(left) == ipl_four_bytes_at(right) &&
               ipl_four_bytes_at(left + size - 4) == ipl_four_bytes_at(right + size - 4);
    for (size_t i = 0; i < size; i++)
        if (left[i] != right[i])
            return false;
    return true;
}

// Whether no byte has its top bit set.
static inline bool ipl_are_ascii(const char *bytes, size_t size) {
    if (size <= IPL_VECTOR_SIZE)
        return size == 0 || !ipl_bits_of((IplByteFlags)ipl_bytes_among(bytes, size));
    const char *last = bytes + size - IPL_VECTOR_SIZE;
    IplByteVector all = ipl_bytes_at(last);
    for (; bytes < last; bytes += IPL_VECTOR_SIZE)
        all |= ipl_bytes_at(bytes);
    return !ipl_bits_of((IplByteFlags)all);
}

#endif
