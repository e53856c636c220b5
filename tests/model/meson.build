test_programs += {'name': 'model', 'sources': files('graph.c', 'mac.c')}
