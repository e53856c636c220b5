mpi_args = mpi.found() ? ['-DHAS_MPI'] : []
test_programs += [
  {
    'name': 'cli',
    'sources': files('check.c', 'differential.c', 'exports.c', 'garbage.c', 'own.c', 'spill.c', 'step.c'),
    'c_args': mpi_args,
  },
  {'name': 'cli_interface', 'sources': files('crgc.c', 'definitions.c', 'engines.c', 'goals.c', 'nodes.c', 'pony.c', 'types.c'), 'c_args': mpi_args},
  {'name': 'cli_files', 'sources': files('formats.c', 'limits.c', 'losses.c', 'origins.c', 'surroundings.c'), 'c_args': mpi_args},
  {'name': 'cli_collectors', 'sources': files('collectors.c')},
  {'name': 'cli_rules', 'sources': files('failures.c', 'identity.c', 'slips.c', 'unconfirmed.c'), 'c_args': mpi_args},
]

# The tests and the benchmarks give these to the command, which compiles them. This target only tells the linter how.
static_library(
  'rules',
  files(
    '../../bench/protocols/crgc_core.c',
    '../../bench/protocols/crgc_core_interface1.c',
    '../../examples/protocols/mac_changed.c',
    '../../examples/protocols/crgc_resnapshot.c',
    '../../examples/protocols/ewd840.c',
    '../../examples/protocols/ewd998.c',
    '../../examples/protocols/leases.c',
    '../../examples/protocols/refcount.c',
    '../../examples/protocols/runnable.c',
    'rules/assumed.c',
    'rules/bad_view.c',
    'rules/changes.c',
    'rules/counters.c',
    'rules/crash.c',
    'rules/dec_field.c',
    'rules/dials.c',
    'rules/delref_dec.c',
    'rules/edited.c',
    'rules/fails.c',
    'rules/gc_any_time.c',
    'rules/heap_prop.c',
    'rules/idle_send.c',
    'rules/long200000.c',
    'rules/misdeclared.c',
    'rules/nested.c',
    'rules/not_default.c',
    'rules/overtaking.c',
    'rules/refutes.c',
    'rules/relayed.c',
    'rules/restless.c',
    'rules/retries.c',
    'rules/slips.c',
    'rules/static.c',
    'rules/tiny.c',
    'rules/unshared.c',
  ),
  include_directories: root,
  build_by_default: false,
)

if mpi.found()
  # tests/cli/surroundings.c runs it on several ranks.
  executable('exchange', 'exchange.c', '../../explorer/mpi/network.c', c_args: '-DLARGEST_PIECE=7', include_directories: root, dependencies: mpi)
endif
