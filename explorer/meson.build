foreach source : run_command(list_sources, meson.current_source_dir(), check: true).stdout().split()
  if not source.startswith('./mpi/')
    library_sources += files(source)
  endif
endforeach
