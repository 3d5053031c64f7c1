// Reads the simulator's options, and writes its help, which lists the model's events and their
// fields.
#include "hosts/venue/options.h"

#include <ctype.h>
#include <sys/stat.h>

#include "hosts/options.h"
#include "hosts/venue/message.h"
#include "runtime/error.h"
#include "runtime/io/output.h"
#include "runtime/values/list.h"

enum {
    STATE,
    FIX,
    UNCHECKED,
    SENDER,
    LISTEN, // Those that follow need this one.
    TARGET,
    RESET_ON_LOGON,
    STORE,
    LOG,
};

static const IplOption rows[] = {
    [STATE] = {"--state", NULL, "add the state to each answer"},
    [FIX] = {"--fix", NULL, "write only the messages that are sent, in FIX"},
    [UNCHECKED] = {"--unchecked", NULL, "accept a wrong BodyLength, CheckSum or BeginString"},
    [SENDER] = {"--sender", "ID", "the venue's CompID; in a log, its messages are judged"},
    [LISTEN] = {"--listen", "[HOST:]PORT", "accept FIX sessions, on 127.0.0.1 by default"},
    [TARGET] = {"--target", "ID", "a client that may log on; it may be repeated"},
    [RESET_ON_LOGON] = {"--reset-on-logon", NULL, "start the sequence numbers again at each logon"},
    [STORE] = {"--store", "DIR", "keep the sessions and the state there, and resume"},
    [LOG] = {"--log", "FILE", "append all that happens, in a form that replays"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOptions known_options = {"the simulator", rows};

bool ipl_is_comp_id(IplWord text) {
    for (size_t i = 0; i < text.size; i++)
        if (!isascii(text.bytes[i]) || iscntrl(text.bytes[i]))
            return false;
    return text.size > 0 && text.size <= IPL_MAX_COMP_ID_SIZE;
}

bool ipl_is_the_log(const IplVenueOptions *options, int file) {
    struct stat log;
    struct stat other;
    return options->log && stat(options->log, &log) == 0 && fstat(file, &other) == 0 &&
           S_ISREG(log.st_mode) && log.st_dev == other.st_dev && log.st_ino == other.st_ino;
}

static void take_value(IplVenueOptions *options, size_t option, const char *value) {
    const char **const places[] = {[SENDER] = &options->sender,
                                   [LISTEN] = &options->address,
                                   [STORE] = &options->store,
                                   [LOG] = &options->log};
    if ((option == SENDER || option == TARGET) && !ipl_is_comp_id(ipl_word_of(value)))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s takes a CompID: 1 to %d printable ASCII characters",
                 rows[option].name, IPL_MAX_COMP_ID_SIZE);
    if (option == TARGET) {
        options->targets =
            ipl_list_with((IplValue){.string = ipl_import_word(value)}, options->targets);
        return;
    }
    if (*places[option] || !*value)
        ipl_stop(IPL_STATUS_USAGE_ERROR, *value ? "%s is given twice" : "%s needs a value",
                 rows[option].name);
    *places[option] = value;
}

// `live_option` is one that was given and needs `--listen`, or NULL.
static void require_agreement(const IplVenueOptions *options, const char *live_option) {
    if (live_option && !options->address)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s is for a live venue, so it needs --listen",
                 live_option);
    if (!options->address)
        return;
    if (!options->sender)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--listen needs --sender ID, the CompID that clients give as their TargetCompID");
    if (options->is_unchecked)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--unchecked is for a log, so it does not go with --listen");
    for (const IplCell *cell = options->targets; cell; cell = cell->tail)
        if (strcmp(cell->head.string->bytes, options->sender) == 0)
            ipl_stop(IPL_STATUS_USAGE_ERROR, "%s cannot be both the --sender and a --target",
                     options->sender);
}

// The simulator always answers each line, and by default in JSON, so `--batch` and `--json` are
// accepted and change nothing.
IplVenueOptions ipl_read_venue_options(char **words) {
    IplCommonOptions command = ipl_take_common_options(words);
    IplVenueOptions options = {.help = command.help};
    const char *live_option = NULL;
    for (; *words && !options.help; words++) {
        if (**words != '-')
            ipl_stop(IPL_STATUS_USAGE_ERROR,
                     "the simulator takes no argument; it reads events from standard input, as in "
                     "`< %s`",
                     ipl_import_word(*words)->bytes);
        const char *value = NULL;
        size_t option = ipl_take_option(&known_options, &words, &value);
        if (value)
            take_value(&options, option, value);
        live_option = option > LISTEN ? rows[option].name : live_option;
        options.resets_on_logon |= option == RESET_ON_LOGON;
        options.shows_state |= option == STATE;
        options.writes_fix |= option == FIX;
        options.is_unchecked |= option == UNCHECKED;
    }
    if (options.writes_fix && (options.shows_state || command.json))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--fix writes only messages, so it does not go with %s",
                 options.shows_state ? "--state" : "--json");
    require_agreement(&options, live_option);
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
        "in JSON.\nWith --listen it takes messages from FIX clients, and reads only actions.\n\n",
        program_name);
    ipl_print_options(&known_options);
    write_events(out, catalogue, false);
    write_events(out, catalogue, true);
}
