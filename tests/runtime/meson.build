# All timeouts in these files are equal. Criterion leaks when a later test has the earlier deadline, and ASan then fails.
test_programs += {
  'name': 'runtime',
  'sources': files(
    'api.c',
    'cost.c',
    'handles.c',
    'latency.c',
    'map.c',
    'memory.c',
    'pool.c',
    'programs.c',
    'scheduling.c',
    'workloads.c',
  ),
  'threaded': true,
}
