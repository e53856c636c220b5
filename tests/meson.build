criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  subdir_done()
endif

test_args = [
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DQUIESCE_PATH="@0@"'.format(quiesce.full_path()),
]
test_deps = [quiesce_dep, criterion]

subdir('support')
test_support = static_library('test_support', support_sources, c_args: test_args, dependencies: test_deps)

# Each folder adds programs: {'name': ..., 'sources': ...}, and optionally 'deps', 'c_args', 'link_args' and
# 'threaded'. The threaded ones also run under ThreadSanitizer.
test_programs = []
foreach folder : ['model', 'properties', 'explorer', 'faults', 'traces', 'runtime', 'cli']
  subdir(folder)
endforeach

foreach program : test_programs
  test(
    program['name'],
    executable(
      'test_' + program['name'],
      [program['sources'], 'support/sanitizers.c'],
      c_args: test_args + program.get('c_args', []),
      link_args: program.get('link_args', []),
      link_with: test_support,
      dependencies: test_deps + program.get('deps', []),
    ),
    depends: quiesce,
    suite: program.get('threaded', false) ? 'threaded' : 'plain',
    timeout: 600,
    verbose: true,
  )
endforeach

subdir('fuzz')

# These try the product as a whole, and a sanitizer would only slow them.
if get_option('b_sanitize') == 'none'
  foreach script : ['docs', 'page']
    test(script, find_program(script / 'check.py'), args: [quiesce, meson.project_source_root()], suite: 'plain', timeout: 600, verbose: true, priority: 1)
  endforeach
  test(
    'layers',
    find_program('layers/check.py'),
    args: [meson.project_source_root(), meson.project_build_root()],
    depends: quiesce,
    suite: 'plain',
    timeout: 600,
  )
  # It installs the build, and links programs with the shared library.
  if get_option('default_library') != 'static' and not meson.is_subproject()
    test(
      'release',
      find_program('release/check.py'),
      args: meson.project_build_root(),
      depends: [quiesce, installed_library],
      suite: 'plain',
      timeout: 600,
      verbose: true,
    )
  endif
endif
