#include "hosts/venue/judge.h"

typedef struct {
    const IplCatalogue *catalogue;
    IplVerdict verdict; // Only the conditions that give this are tried.
} Round;

static const IplCondition *judge_part(Round round, const IplPart *part, IplValue value);

static const IplCondition *try_own(Round round, const IplField *field, bool is_group,
                                   IplValue value) {
    for (const IplCell *cell = field->conditions; cell; cell = cell->tail) {
        const IplCondition *condition = cell->head.address;
        if (condition->verdict == round.verdict && condition->takes_group == is_group &&
            !ipl_call_back(round.catalogue, condition->callback, &value).integer)
            return condition;
    }
    return NULL;
}

// The parts go first, so that a record's conditions can count on theirs.
static const IplCondition *judge_record(Round round, const IplPart *owner, IplValue record) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        IplValue value = {0};
        const IplCondition *broken =
            part->field.is_judged && ipl_part_value(part, record.fields, &value)
                ? judge_part(round, part, value)
                : NULL;
        if (broken)
            return broken;
    }
    return try_own(round, &owner->field, false, record);
}

static const IplCondition *judge_part(Round round, const IplPart *part, IplValue value) {
    if (part->field.role != IPL_ROLE_GROUP)
        return judge_record(round, part, value);
    const IplCondition *broken = try_own(round, &part->field, true, value);
    for (const IplCell *entry = value.list; entry && !broken; entry = entry->tail)
        broken = judge_record(round, part, entry->head);
    return broken;
}

const IplCondition *ipl_find_broken(const IplCatalogue *catalogue, const IplPart *content,
                                    IplValue record) {
    if (!content->field.is_judged)
        return NULL;
    const IplCondition *broken = judge_part((Round){catalogue, IPL_INVALID_FIELD}, content, record);
    return broken ? broken : judge_part((Round){catalogue, IPL_INVALID}, content, record);
}
