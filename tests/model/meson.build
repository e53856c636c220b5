test_programs += {'name': 'mac', 'sources': files('mac.c')}
