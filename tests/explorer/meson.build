test_programs += [
  {'name': 'explorer', 'sources': files('checks.c', 'checkpoint.c', 'declarations.c', 'diagrams.c', 'expected.c', 'keys.c', 'liveness.c', 'reductions.c', 'relay.c', 'sets.c', 'simulate.c', 'settles.c', 'unconfirmed.c')},
  {'name': 'explorer_threads', 'sources': files('checks.c', 'ranks.c', 'threads.c'), 'threaded': true},
]
