#include "model/cgroup.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdint.h>

TestSuite(cgroup, .init = enter_scratch_directory, .fini = leave_scratch_directory);

static void set(const char *file, const char *content)
{
    assert_shell(0, "", "mkdir -p $(dirname %s) && printf -- '%s\\n' > %s", file, content, file);
}

Test(cgroup, version_2_gives_the_tightest_of_all_ancestors)
{
    cr_assert(qs_cgroup_free_memory(".") == SIZE_MAX && qs_cgroup_cores(".") == SIZE_MAX);
    set("proc/self/cgroup", "0::/job/step");
    set("sys/fs/cgroup/job/step/memory.max", "max");
    set("sys/fs/cgroup/job/step/cpu.max", "max 100000");
    cr_assert(qs_cgroup_free_memory(".") == SIZE_MAX && qs_cgroup_cores(".") == SIZE_MAX);
    set("sys/fs/cgroup/job/memory.max", "9000");
    set("sys/fs/cgroup/job/memory.high", "8000");
    set("sys/fs/cgroup/job/memory.current", "5000");
    set("sys/fs/cgroup/job/memory.stat", "anon 3500\\ninactive_file 1000\\nactive_file 500");
    set("sys/fs/cgroup/cpu.max", "250000 100000");
    cr_assert(qs_cgroup_free_memory(".") == 4500 && qs_cgroup_cores(".") == 3);
    set("sys/fs/cgroup/job/memory.current", "50000");
    set("sys/fs/cgroup/job/step/cpu.max", "10000 100000");
    cr_assert(qs_cgroup_free_memory(".") == 0 && qs_cgroup_cores(".") == 1);
}

Test(cgroup, version_1_has_a_folder_for_each_controller)
{
    set("proc/self/cgroup", "5:cpuset:/other\\n4:cpu,cpuacct:/job\\n3:memory:/job");
    set("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
    set("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
    set("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
    cr_assert(qs_cgroup_free_memory(".") == SIZE_MAX && qs_cgroup_cores(".") == SIZE_MAX);
    set("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9000");
    set("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "2000");
    set("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "100000");
    set("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000");
    cr_assert(qs_cgroup_free_memory(".") == 7000 && qs_cgroup_cores(".") == 2);
}
