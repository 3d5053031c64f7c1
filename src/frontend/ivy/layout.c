// Makes a model finite. Each sort gets its size from `--size`, and each symbol becomes a table of
// cells, packed into the bits of a state.
#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "base/suggest.h"
#include "base/text.h"
#include "frontend/ivy/model.h"

enum {
    USUAL_SIZE = 2
};

static const int64_t MAX_SIZE = (int64_t)1 << 62;

static const char *reject_name(const Model *model, const char *name) {
    IplSuggestion suggestion = {.typed = name};
    Text known = {.arena = model->arena};
    for (size_t i = 0; i < model->sorts.count; i++) {
        const Sort *sort = model->sorts.items[i];
        if (!ivy_is_sized(sort))
            continue;
        ipl_suggest_consider(&suggestion, sort->name);
        text_format(&known, "%s%s", known.size > 0 ? ", " : "the sorts that take one are ",
                    sort->name);
    }
    const char *help =
        suggestion.best ? suggest_help(model->arena, &suggestion) : text_string(&known);
    return arena_format(model->arena, "--size: there is no sort `%s`; %s", name,
                        *help ? help : "no sort here takes a size");
}

static const char *apply_size(const Model *model, SortSize size) {
    for (size_t i = 0; i < model->sorts.count; i++) {
        Sort *sort = model->sorts.items[i];
        if (strcmp(sort->name, size.sort) != 0)
            continue;
        if (ivy_is_sized(sort))
            sort->last = size.size - 1;
        else if (ivy_size(sort) != size.size)
            return arena_format(model->arena,
                                "--size: `%s` has %" PRId64 " elements by its declaration",
                                sort->name, ivy_size(sort));
        return NULL;
    }
    return reject_name(model, size.sort);
}

// Returns false if there are too many elements.
static bool place_variants(Sort *sort) {
    int64_t count = 0;
    for (size_t i = 0; i < sort->variants.count; i++) {
        Sort *variant = sort->variants.items[i];
        variant->offset = count;
        if (!place_variants(variant) || ivy_size(variant) > MAX_SIZE - count)
            return false;
        count += ivy_size(variant);
    }
    sort->last = sort->last < count ? count - 1 : sort->last;
    return sort->last < MAX_SIZE;
}

const char *ivy_size_sorts(Model *model, const SortSize *sizes, size_t size_count) {
    int64_t usual = USUAL_SIZE;
    for (size_t i = 0; i < size_count; i++)
        usual = sizes[i].sort ? usual : sizes[i].size;
    for (size_t i = 0; i < model->sorts.count; i++)
        if (ivy_is_sized(model->sorts.items[i]))
            model->sorts.items[i]->last = usual - 1;
    for (size_t i = 0; i < size_count; i++) {
        const char *problem = sizes[i].sort ? apply_size(model, sizes[i]) : NULL;
        if (problem)
            return problem;
    }
    for (size_t i = 0; i < model->sorts.count; i++)
        if (!model->sorts.items[i]->parent && !place_variants(model->sorts.items[i]))
            return arena_format(model->arena, "`%s` would have more than 2^62 elements",
                                model->sorts.items[i]->name);
    return NULL;
}

enum {
    MAX_STATE_BYTES = 1 << 20,
    MAX_RANGE = 1 << 24, // The most values that one variable may range over.
};

// The count is a double because the product can overflow any integer.
static double count_cells(const Symbol *symbol) {
    double count = 1;
    for (size_t i = 0; i < symbol->parameters.count; i++)
        count *= (double)ivy_size(symbol->parameters.items[i]->sort);
    return count;
}

// Returns the bits in a cell. If the symbol spans words this divides 64, so that no cell straddles
// two.
static int64_t stride_of(const Symbol *symbol) {
    int64_t bits = 1;
    while ((ivy_size(symbol->sort) - 1) >> bits != 0)
        bits++;
    while (count_cells(symbol) * (double)bits > (double)IPL_WORD_BITS && IPL_WORD_BITS % bits != 0)
        bits++;
    return bits;
}

static double count_bytes(const Symbol *symbol) {
    return count_cells(symbol) * (double)stride_of(symbol) / 8;
}

static const char *as_bytes(Arena *arena, double bytes) {
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB"};
    double amount = bytes;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (amount < 1024)
            return arena_format(arena, "%.4g %s", amount, units[i]);
        amount /= 1024;
    }
    return arena_format(arena, "%.3g bytes", bytes);
}

static const char *check_state_size(const Model *model) {
    double total = 0;
    const Symbol *largest = NULL;
    for (size_t i = 0; i < model->stored.count; i++) {
        const Symbol *symbol = model->stored.items[i];
        total += count_bytes(symbol);
        largest = largest && count_bytes(largest) >= count_bytes(symbol) ? largest : symbol;
    }
    if (!largest || total <= (double)MAX_STATE_BYTES)
        return NULL;
    return arena_format(model->arena,
                        "at these sizes one state would take %s (%.15g bits), and the limit is %s; "
                        "`%s` alone has %.15g entries",
                        as_bytes(model->arena, total), total * 8,
                        as_bytes(model->arena, MAX_STATE_BYTES), largest->name,
                        count_cells(largest));
}

static const char *check_ranges(const Model *model) {
    for (size_t i = 0; i < model->variables.count; i++) {
        const Variable *variable = model->variables.items[i];
        if (variable->is_ranged_over && variable->is_read && ivy_size(variable->sort) > MAX_RANGE)
            return arena_format(model->arena,
                                "%s: `%s` would range over %" PRId64 " values, and the limit is %d",
                                span_site(model->arena, variable->span), variable->name,
                                ivy_size(variable->sort), MAX_RANGE);
    }
    return NULL;
}

// A symbol that fits in a word is kept within one, so that compiled code knows which.
static int64_t place_symbol(Symbol *symbol, int64_t end) {
    assert(!symbol->definition && ivy_size(symbol->sort) > 0);
    symbol->stride = stride_of(symbol);
    symbol->cell_count = (int64_t)count_cells(symbol);
    int64_t size = symbol->stride * symbol->cell_count;
    int64_t used = end % IPL_WORD_BITS;
    int64_t alignment = size > IPL_WORD_BITS ? symbol->stride : 1;
    if (size <= IPL_WORD_BITS && used + size > IPL_WORD_BITS)
        alignment = IPL_WORD_BITS;
    symbol->offset = (end + alignment - 1) / alignment * alignment;
    return symbol->offset + size;
}

const char *ivy_lay_out(Model *model) {
    assert(model->stored.count == 0);
    for (size_t i = 0; i < model->symbols.count; i++) {
        Symbol *symbol = model->symbols.items[i];
        symbol->index = model->stored.count;
        if (!symbol->definition)
            VEC_PUSH(model->arena, &model->stored, symbol);
    }
    const char *problem = check_state_size(model);
    if (problem)
        return problem;
    int64_t end = 0;
    for (size_t i = 0; i < model->stored.count; i++)
        end = place_symbol(model->stored.items[i], end);
    model->width = end > 0 ? (end + IPL_WORD_BITS - 1) / IPL_WORD_BITS : 1;
    return check_ranges(model);
}
