test_programs += {
  'name': 'runtime',
  'sources': files('api.c', 'handles.c', 'map.c', 'programs.c', 'scheduling.c', 'workloads.c'),
  'threaded': true,
}
