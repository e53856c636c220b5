executable('sum', 'sum.c', c_args: strict, dependencies: quiesce_dep)
executable(
  'own',
  'own/main.c',
  'own/collector.c',
  include_directories: '../protocols',
  dependencies: runtime_dep,
)
