wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'mmap', 'posix_memalign', 'aligned_alloc']
  wrapped += '-Wl,--wrap=' + name
endforeach
test_programs += [
  {'name': 'traces', 'sources': files('conform.c', 'partial.c', 'random_logs.c', 'scripts.c', 'store.c')},
  {'name': 'injection', 'sources': files('injection.c'), 'link_args': wrapped},
]
