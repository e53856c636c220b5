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
foreach folder : run_command('sh', '-c', 'cd "$0" && find . -mindepth 2 -name meson.build -printf "%h\\n" | sort', meson.current_source_dir(), check: true).stdout().split()
  if folder not in ['./support', './fuzz']
    subdir(folder.substring(2))
  endif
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
