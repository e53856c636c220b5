test_programs += {
  'name': 'faults',
  'sources': files('../../examples/protocols/refcount_interface1.c', 'bugs.c', 'faults.c', 'slips.c', 'specimen.c'),
}
