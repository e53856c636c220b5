project(
  'quiesce',
  'c',
  version: '0.1.0',
  license: 'Apache-2.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'b_ndebug=if-release', 'default_library=both'],
)

add_project_arguments('-D_GNU_SOURCE', '-DQS_VERSION="@0@"'.format(meson.project_version()), language: 'c')
# Unset members of an initialiser are zero by design: the protocols' tables rely on it.
add_project_arguments('-Wno-missing-field-initializers', language: 'c')

cc = meson.get_compiler('c')
# Without this, x86 compilers turn a prefetch for writing into one for reading. Older processors ignore the instruction.
add_project_arguments(cc.get_supported_arguments('-mprfchw'), language: 'c')
root = include_directories('.')
strict = ['-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes']

threads = dependency('threads')
runtime_deps = [threads, dependency('libxxhash'), cc.find_library('m', required: false)]
library_deps = runtime_deps + [dependency('sqlite3'), dependency('jansson')]

# Each folder adds to these.
library_sources = []
cli_sources = []
cli_deps = [dependency('libcgraph'), dependency('libgvc'), dependency('libedit')]
# With it, a message about a user's protocol can name a line, a variable or a member.
libdw = dependency('libdw', required: false)

subdir('model')
subdir('properties')
subdir('runtime')
runtime_sources = library_sources
subdir('explorer')
subdir('traces')

# The command links the static library, which is compiled apart from the shared one so that it need not be PIC.
library = {'c_args': strict, 'include_directories': root, 'dependencies': library_deps}
libquiesce = static_library(
  'quiesce',
  library_sources,
  kwargs: library,
  pic: false,
  install: get_option('default_library') != 'shared',
)
installed_library = libquiesce
if get_option('default_library') != 'static'
  installed_library = shared_library(
    'quiesce',
    library_sources,
    kwargs: library + {'c_args': strict + ['-fno-semantic-interposition']},
    version: meson.project_version(),
    install: true,
  )
endif
quiesce_dep = declare_dependency(link_with: libquiesce, include_directories: root, dependencies: library_deps)

# The runtime alone, with the model and the properties that a user's collector is compiled with.
runtime = {'dependencies': runtime_deps}
libruntime = static_library(
  'quiesce-runtime',
  objects: libquiesce.extract_objects(runtime_sources),
  kwargs: runtime,
  pic: false,
  install: get_option('default_library') != 'shared',
)
installed_runtime = libruntime
if get_option('default_library') != 'static'
  installed_runtime = shared_library(
    'quiesce-runtime',
    objects: installed_library.extract_objects(runtime_sources),
    kwargs: runtime,
    version: meson.project_version(),
    install: true,
  )
endif
runtime_dep = declare_dependency(link_with: libruntime, include_directories: root, dependencies: runtime_deps)

headers = get_option('prefix') / get_option('includedir') / 'quiesce'
subdir('cli')

# A user's protocol is loaded into the command, and may call anything in the library.
quiesce = executable(
  'quiesce',
  cli_sources,
  c_args: [strict, cli_args],
  include_directories: root,
  link_whole: libquiesce,
  dependencies: [library_deps, cli_deps],
  export_dynamic: true,
  install: true,
)
custom_target(
  output: 'quiesce.1',
  command: [quiesce, '--man-page'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)
subdir('cli/completion')
mpi = dependency('mpi', language: 'c', required: get_option('mpi'))
if mpi.found()
  shared_module(
    'quiesce-mpi',
    'explorer/mpi/network.c',
    name_prefix: '',
    c_args: strict,
    dependencies: mpi,
    install: true,
    install_dir: modules,
  )
endif
configure_file(input: 'cli/own/sources.in', output: 'quiesce.sources', configuration: {'SOURCES': meson.project_source_root()})

install_headers(
  'quiesce.h',
  'explorer/check.h',
  'explorer/network.h',
  'explorer/simulate.h',
  subdir: 'quiesce',
  preserve_path: true,
)
install_subdir('docs', install_dir: get_option('datadir') / 'doc/quiesce')
install_subdir('examples', install_dir: get_option('datadir') / 'doc/quiesce')
install_data('LICENSE', 'README.md', install_dir: get_option('datadir') / 'doc/quiesce')

pkgconfig = import('pkgconfig')
pkgconfig.generate(
  installed_library,
  description: 'A model checker and a runtime for actor garbage collection',
  subdirs: 'quiesce',
)
pkgconfig.generate(
  installed_runtime,
  description: 'An actor runtime whose garbage collectors are model-checked',
  subdirs: 'quiesce',
)
pkgconfig.generate(
  name: 'quiesce-protocol',
  description: 'Flags for a protocol that the quiesce command loads',
  subdirs: 'quiesce',
  extra_cflags: ['-fPIC', '-fvisibility=hidden'],
)
meson.override_dependency('quiesce', quiesce_dep)
meson.override_dependency('quiesce-runtime', runtime_dep)
meson.override_find_program('quiesce', quiesce)

if not meson.is_subproject()
  subdir('examples/runtime')
  if get_option('pony') != ''
    subdir('examples/pony')
  endif
  subdir('bench/graph')
  subdir('bench/suite')
endif
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif
