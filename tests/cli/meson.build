test_programs += {
  'name': 'cli',
  'sources': files('check.c', 'differential.c', 'exports.c', 'garbage.c', 'own.c', 'step.c'),
  'c_args': mpi.found() ? '-DHAS_MPI' : [],
}
