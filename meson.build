project(
  'quiesce',
  'c',
  version: '0.1.0',
  license: 'Apache-2.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'b_ndebug=if-release'],
)

add_project_arguments('-D_GNU_SOURCE', '-DQS_VERSION="@0@"'.format(meson.project_version()), language: 'c')
# Unset members of an initialiser are zero by design: the protocols' tables rely on it.
add_project_arguments('-Wno-missing-field-initializers', language: 'c')

fs = import('fs')
list_sources = find_program('scripts/list-sources')
cc = meson.get_compiler('c')
root = include_directories('.')
strict = ['-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes']

threads = dependency('threads')
library_deps = [
  threads,
  dependency('libxxhash'),
  dependency('sqlite3'),
  dependency('jansson'),
  cc.find_library('m', required: false),
]

# Each folder adds to these.
library_sources = []
cli_sources = []
cli_deps = [dependency('libcgraph'), dependency('libgvc'), dependency('libedit')]

subdir('model')
subdir('properties')
subdir('explorer')
subdir('traces')
subdir('runtime')

libquiesce = static_library(
  'quiesce',
  library_sources,
  c_args: strict,
  include_directories: root,
  dependencies: library_deps,
)
quiesce_dep = declare_dependency(link_with: libquiesce, include_directories: root, dependencies: library_deps)

subdir('cli')

quiesce = executable('quiesce', cli_sources, c_args: strict, dependencies: [quiesce_dep, cli_deps])

foreach folder : ['examples/runtime', 'bench/runtime', 'bench/graph', 'tests/fuzz']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
if get_option('tests').allowed()
  subdir('tests')
endif
