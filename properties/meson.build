library_sources += files(
  'drl.c',
  'drl_collect.c',
  'finalized.c',
  'graph.c',
  'heaps.c',
  'mac.c',
  'orca.c',
  'reducible.c',
  'refobs.c',
  'weighted.c',
)

install_headers(
  'drl.h',
  'drl_collect.h',
  'finalized.h',
  'graph.h',
  'heaps.h',
  'mac.h',
  'orca.h',
  'reducible.h',
  'refobs.h',
  'weighted.h',
  subdir: 'quiesce/properties',
  preserve_path: true,
)
