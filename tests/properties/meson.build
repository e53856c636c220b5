test_programs += {'name': 'properties', 'sources': files('../explorer/checks.c', 'coverage.c')}
