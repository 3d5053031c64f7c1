// The names are sorted at the first search after an addition, and then found by binary search.
#include "runtime/io/names.h"

#include <stdlib.h>

#include "runtime/heap/heap.h"
#include "runtime/io/output.h"

void ipl_names_add(IplNames *names, const IplString *name, size_t place) {
    IPL_PUSH(names, ((IplNamed){name, place}));
    names->is_sorted = false;
}

// A binary search needs only a consistent order, so sizes are compared first, as the cheaper test.
static int compare_word(IplWord word, const IplString *name) {
    if (word.size != name->size)
        return word.size < name->size ? -1 : 1;
    return memcmp(word.bytes, name->bytes, word.size);
}

static int compare_named(const void *left, const void *right) {
    const IplNamed *one = left;
    const IplNamed *other = right;
    int order = compare_word((IplWord){one->name->bytes, one->name->size}, other->name);
    return order != 0 ? order : (one->place > other->place) - (one->place < other->place);
}

bool ipl_names_find(IplNames *names, IplWord word, size_t *place) {
    if (!names->is_sorted && names->count > 0)
        qsort(names->items, names->count, sizeof *names->items, compare_named);
    names->is_sorted = true;
    size_t low = 0;
    for (size_t high = names->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_word(word, names->items[middle].name) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == names->count || compare_word(word, names->items[low].name) != 0)
        return false;
    *place = names->items[low].place;
    return true;
}

const char *ipl_hint(const IplSuggestion *suggestion, const char *otherwise) {
    if (!suggestion->best)
        return otherwise;
    IplWriter text = {0};
    ipl_write_format(&text, "; did you mean `%s`?", suggestion->best);
    return ipl_writer_text(&text);
}

const char *ipl_names_hint(const IplNames *names, IplWord word, const char *otherwise) {
    IplSuggestion suggestion = {.typed = ipl_word_excerpt(word)};
    for (size_t i = 0; i < names->count; i++)
        ipl_suggest_consider(&suggestion, names->items[i].name->bytes);
    return ipl_hint(&suggestion, otherwise);
}
