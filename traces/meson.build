library_sources += files(run_command(list_sources, meson.current_source_dir(), check: true).stdout().split())
library_sources += custom_target(
  output: 'page.inc',
  input: ['page/page.html', 'page/page.css', 'page/page.js'],
  command: [find_program('page/embed'), '@INPUT@'],
  capture: true,
)
