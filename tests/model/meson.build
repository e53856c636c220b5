test_programs += {'name': 'model', 'sources': files('cgroup.c', 'graph.c', 'mac.c')}
