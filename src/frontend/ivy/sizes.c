#include "frontend/ivy/sizes.h"

#include <inttypes.h>
#include <string.h>

#include "base/suggest.h"
#include "base/text.h"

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
