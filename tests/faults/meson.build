test_programs += {
  'name': 'faults',
  'sources': files('../../examples/protocols/refcount.c', 'bugs.c', 'faults.c', 'slips.c', 'specimen.c'),
}
