library_sources += files(run_command(list_sources, meson.current_source_dir(), check: true).stdout().split())
