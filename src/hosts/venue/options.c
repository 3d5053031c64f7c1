// Reads the simulator's options, and writes its help, which lists the model's events and their
// fields.
#include "hosts/venue/options.h"

#include "hosts/options.h"
#include "runtime/error.h"
#include "runtime/io/output.h"

enum {
    STATE,
    FIX,
    UNCHECKED,
};

static const IplOption rows[] = {
    [STATE] = {"--state", NULL, "add the state to each answer"},
    [FIX] = {"--fix", NULL, "write only the messages that are sent, in FIX"},
    [UNCHECKED] = {"--unchecked", NULL, "accept a wrong BodyLength, CheckSum or BeginString"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOptions known_options = {"the simulator", rows};

// The simulator always answers each line, and by default in JSON, so `--batch` and `--json` are
// accepted and change nothing.
IplVenueOptions ipl_read_venue_options(char **words) {
    IplCommonOptions command = ipl_take_common_options(words);
    IplVenueOptions options = {.help = command.help};
    for (; *words && !options.help; words++) {
        if (**words != '-')
            ipl_stop(IPL_STATUS_USAGE_ERROR,
                     "the simulator takes no argument; it reads events from standard input, as in "
                     "`< %s`",
                     ipl_import_word(*words)->bytes);
        size_t option = ipl_take_option(&known_options, &words, NULL);
        options.shows_state |= option == STATE;
        options.writes_fix |= option == FIX;
        options.is_unchecked |= option == UNCHECKED;
    }
    if (options.writes_fix && (options.shows_state || command.json))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--fix writes only messages, so it does not go with %s",
                 options.shows_state ? "--state" : "--json");
    return options;
}

static void write_fields(IplWriter *out, const IplPart *owner, const char *prefix, bool has_tags) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        const IplField *field = &part->field;
        bool is_needed = !part->is_optional && !field->has_default;
        if (part->type && field->role != IPL_ROLE_COMPONENT)
            ipl_write_format(out, "    %s %s%s%s%s\n", is_needed ? "req" : "opt", prefix,
                             field->name->bytes, has_tags ? " " : "",
                             has_tags ? field->tag->bytes : "");
        IplWriter path = {0};
        ipl_write_format(&path, "%s%s%s.", prefix, field->name->bytes,
                         field->role == IPL_ROLE_GROUP ? "[]" : "");
        write_fields(out, part, ipl_writer_text(&path), has_tags);
    }
}

static void write_events(IplWriter *out, const IplCatalogue *catalogue, bool is_outbound) {
    const char *heading = is_outbound ? "\nIt sends:\n" : "\nIt reads:\n";
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (event->is_outbound != is_outbound)
            continue;
        bool is_message = event->code->size > 0;
        ipl_write_format(out, "%s  %s, %s%s\n", heading, event->name->bytes,
                         is_message ? "35=" : "an action", event->code->bytes);
        write_fields(out, catalogue->kinds[i].content, "", is_message);
        heading = "";
    }
}

void ipl_print_venue_help(const IplCatalogue *catalogue, const char *program_name) {
    IplWriter *out = ipl_output();
    ipl_write_format(
        out,
        "usage: %s [OPTION...] < EVENTS\n\n"
        "Reads an event from each line, in FIX or as {\"NAME\": {FIELDS}}, and answers "
        "in JSON.\n\n",
        program_name);
    ipl_print_options(&known_options);
    write_events(out, catalogue, false);
    write_events(out, catalogue, true);
}
