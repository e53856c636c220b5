cli_sources += files(run_command(list_sources, meson.current_source_dir(), check: true).stdout().split())

lists = configuration_data()
commands = ''
foreach name : ['check', 'simulate', 'list', 'audit', 'traces', 'show', 'replay', 'step', 'garbage', 'run', 'conform', 'diff']
  commands += fs.exists(name + '.c') ? 'X(@0@) '.format(name) : ''
endforeach
protocols = ''
foreach name : ['mac', 'orca', 'drl', 'mac_weighted', 'orca_mac', 'drl_collect', 'graph']
  protocols += fs.exists('../properties' / name + '.c') ? 'X(@0@) '.format(name) : ''
endforeach
lists.set('COMMANDS(X)', commands)
lists.set('PROTOCOLS(X)', protocols)
configure_file(output: 'catalogue_lists.h', configuration: lists)
cli_deps += declare_dependency(include_directories: '.')
