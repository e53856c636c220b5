/* The command in CI and on a cluster. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(surroundings, .init = enter_copy_of_cases, .fini = leave_scratch_directory);

Test(surroundings, runs_without_a_store)
{
    assert_shell(2, "--no-store uses none", "quiesce check mac --db missing/q.db");
    assert_shell(1, "violated", "quiesce check mac --variant no-confirm --no-store");
    assert_shell(0, "refuted", "quiesce audit graph --no-store && ! test -e quiesce.db");
}

Test(surroundings, a_log_gets_progress)
{
    write_text("watch.py",
               "import subprocess\ncheck = subprocess.Popen('quiesce check mac --from never'.split(), "
               "stderr=subprocess.PIPE, text=True)\nprint(check.stderr.readline())\ncheck.kill()\n");
    assert_shell(0, "quiesce: after 10 s: still working", "mkfifo never; python3 watch.py");
}

Test(surroundings, a_dumb_terminal_gets_no_escapes)
{
    write_text("terminal.py", "import pty\npty.spawn('quiesce check mac'.split())\n");
    assert_shell(0, "\033[1;32mholds\033[0m", "NO_COLOR= TERM=xterm python3 terminal.py");
    cr_assert(!strchr(assert_shell(0, "holds:", "TERM=dumb python3 terminal.py").out, '\033'));
}

Test(surroundings, the_cache_is_made_with_its_parents)
{
    assert_shell(0, ".so", "XDG_CACHE_HOME=$PWD/a/b/c quiesce list tiny.c && ls a/b/c/quiesce");
}

#ifdef HAS_MPI
Test(surroundings, ranks_share_a_simulation_and_give_its_result)
{
    const char *const options[] = {"--runs 300", "--variant no-confirm --property sound --seed 7"};
    for (int fails = 0; fails < 2; fails++) {
        assert_shell(fails, "", "quiesce simulate mac --actors 4 --sends 5 --json %s", options[fails]);
        const long long alone = output_number(fails ? "steps" : "states");
        /* Without Open MPI's own variable, the ranks look as they do under srun --mpi=pmix. */
        assert_shell(fails, "",
                     MPIRUN
                     " 3 env -u OMPI_COMM_WORLD_SIZE quiesce simulate mac --actors 4 --sends 5 --json %s",
                     options[fails]);
        cr_assert(output_number(fails ? "steps" : "states") == alone);
    }
    assert_shell(0, "4", "sqlite3 quiesce.db 'select count(*) from runs'");
    assert_shell(2, "has other options", MPIRUN " 2 sh -c 'quiesce simulate mac --seed $PMIX_RANK'");
}

Test(surroundings, tasks_that_mpi_does_not_connect_are_refused)
{
    assert_shell(2, "--mpi=pmix",
                 "ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self "
                 "SLURM_STEP_NUM_TASKS=2 quiesce check mac");
    assert_shell(0, "holds", "SLURM_NTASKS=2 quiesce check mac");
}

Test(surroundings, an_exchange_goes_in_pieces)
{
    assert_shell(0, "rank 2 got 150 bytes, 0 wrong", MPIRUN " 3 \"${QUIESCE%%/*}/tests/cli/exchange\" 50");
}
#endif
