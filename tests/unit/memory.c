// Control groups, as files laid out in a scratch folder.
#include <stdint.h>

#include "runtime/memory.h"
#include "support/shell.h"

TestSuite(memory, .init = enter_scratch_folder, .fini = leave_scratch_folder);

static size_t limit_with(const char *memberships, const char *script) {
    write_file("memberships", memberships);
    cr_assert_eq(shell("mkdir root && cd root && %s", script).status, 0);
    return ipl_cgroup_limit("memberships", "root");
}

Test(memory, the_least_limit_among_a_group_and_its_ancestors_counts) {
    cr_assert_eq(limit_with("0::/a/b/c\n", "mkdir -p a/b/c a/other; echo 900 >a/memory.max;"
                                           "echo 500 >a/b/memory.max; echo max >a/b/c/memory.max;"
                                           "echo 100 >a/other/memory.max"),
                 500);
}

Test(memory, the_first_version_of_control_groups_is_read) {
    cr_assert_eq(limit_with("5:cpu:/x\n4:memory:/job/step\n0::/\n",
                            "mkdir -p memory/job/step; echo 700 >memory/job/memory.limit_in_bytes;"
                            "echo 9223372036854771712 >memory/job/step/memory.limit_in_bytes"),
                 700);
}

Test(memory, a_container_may_see_only_the_end_of_its_path) {
    cr_assert_eq(limit_with("0::/host/box/inner\n",
                            "mkdir inner; echo 800 >memory.max; echo 300 >inner/memory.max"),
                 300);
}

Test(memory, there_may_be_no_limit) {
    cr_assert_eq(limit_with("0::/a\n", "mkdir a; echo max >a/memory.max"), SIZE_MAX);
}

Test(memory, a_full_stack_and_a_full_heap_fit_under_the_limit) {
    cr_assert_lt(ipl_stack_budget() + ipl_heap_budget(), ipl_memory_limit());
}
