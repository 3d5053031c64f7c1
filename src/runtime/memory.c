// Finds the memory limit from control groups, the machine and `ulimit`, and divides it up.
#include "runtime/memory.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "runtime/stack.h"

enum {
    STACK_SHARE = 8, // The stack gets at most an eighth of the room.
    // Minor and major collections each copy the pointers on the stack, so a stack can cost three
    // times its own size.
    STACK_COST = 3,
    // A metered stack can have more, since its meter charges a pointer twice.
    METERED_STACK_SHARE = 4,
    METERED_STACK_FACTOR = 4, // About how many times its real size a frame is charged.
    // The collector's block headers and mark stack take about this share of the heap's budget.
    BOOKKEEPING_SHARE = 7,
};

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

// Leaves the line empty if there is no such file.
static void read_first_line(const char *path, char *line, int size) {
    FILE *file = fopen(path, "re");
    if (!file || !fgets(line, size, file))
        *line = '\0';
    if (file)
        fclose(file);
}

// A group without a limit has no such file, or the word "max" in it.
static size_t limit_of_group(const char *mount, const char *group, const char *file_name) {
    char path[PATH_MAX];
    char line[32] = "";
    if (snprintf(path, sizeof path, "%s%s/%s", mount, group, file_name) < (int)sizeof path)
        read_first_line(path, line, sizeof line);
    size_t limit = strtoull(line, NULL, 10);
    return limit > 0 ? limit : SIZE_MAX;
}

// A container may have only its own group mounted, so that the start of the path is missing.
static char *visible_part(const char *mount, char *group) {
    for (char path[PATH_MAX]; *group; group = strchrnul(group + 1, '/')) {
        int size = (int)(strchrnul(group + 1, '/') - group);
        if (snprintf(path, sizeof path, "%s%.*s", mount, size, group) < (int)sizeof path &&
            access(path, F_OK) == 0)
            break;
    }
    return group;
}

static size_t limit_along(const char *mount, char *group, const char *file_name) {
    group = visible_part(mount, group);
    size_t limit = limit_of_group(mount, group, file_name);
    for (char *slash = strrchr(group, '/'); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        limit = least(limit, limit_of_group(mount, group, file_name));
    }
    return limit;
}

// A line is `ID:CONTROLLERS:PATH`. The second version of control groups lists no controllers.
static size_t limit_of_membership(char *line, const char *root) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char *group = strsep(&line, "\n");
    char mount[PATH_MAX];
    if (!group || (*controllers && !strstr(controllers, "memory")))
        return SIZE_MAX;
    snprintf(mount, sizeof mount, "%s%s", root, *controllers ? "/memory" : "");
    return limit_along(mount, group, *controllers ? "memory.limit_in_bytes" : "memory.max");
}

size_t ipl_cgroup_limit(const char *memberships, const char *root) {
    size_t limit = limit_of_group(root, "", "memory.max");
    FILE *file = fopen(memberships, "re");
    if (!file)
        return limit;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        limit = least(limit, limit_of_membership(line, root));
    fclose(file);
    return limit;
}

size_t ipl_memory_limit(void) {
    static size_t limit;
    if (limit > 0)
        return limit;
    limit = ipl_cgroup_limit("/proc/self/cgroup", "/sys/fs/cgroup");
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
        limit = least(limit, (size_t)pages * (size_t)sysconf(_SC_PAGESIZE));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0)
        limit = least(limit, address_space.rlim_cur);
    return limit;
}

// What the process has not used yet. Under the JIT, the compiler has taken some tens of MiB.
static size_t room_left(void) {
    char line[128];
    read_first_line("/proc/self/statm", line, sizeof line);
    size_t resident_pages = strtoull(strchrnul(line, ' '), NULL, 10);
    size_t limit = ipl_memory_limit();
    return limit - least(limit, resident_pages * (size_t)sysconf(_SC_PAGESIZE));
}

static size_t stack_share_of(size_t room) {
    return least(room / STACK_SHARE, IPL_LARGE_STACK_SIZE);
}

size_t ipl_stack_budget(void) {
    return stack_share_of(room_left());
}

size_t ipl_metered_stack_budget(void) {
    return least(ipl_memory_limit() / METERED_STACK_SHARE,
                 (size_t)METERED_STACK_FACTOR * IPL_LARGE_STACK_SIZE);
}

size_t ipl_heap_budget(void) {
    size_t room = room_left();
    size_t beside_stack = room - stack_share_of(room) * STACK_COST;
    return least(beside_stack - beside_stack / BOOKKEEPING_SHARE, ipl_memory_limit() / 4 * 3);
}
