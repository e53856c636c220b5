cli_sources += files(run_command(list_sources, meson.current_source_dir(), check: true).stdout().split())

lists = configuration_data()
commands = ''
foreach name : ['check', 'simulate', 'list', 'audit', 'traces', 'show', 'replay', 'step', 'garbage', 'run', 'conform', 'diff']
  commands += fs.exists(name + '.c') ? 'X(@0@) '.format(name) : ''
endforeach
protocols = ''
foreach name : ['mac', 'orca', 'drl', 'mac_weighted', 'orca_mac', 'drl_collect', 'graph']
  protocols += 'X(@0@) '.format(name)
endforeach
lists.set('COMMANDS(X)', commands)
lists.set('PROTOCOLS(X)', protocols)
configure_file(output: 'catalogue_lists.h', configuration: lists)
cli_deps += declare_dependency(include_directories: '.')

# Where the command finds the headers for a user's protocol, also after the installation has been moved.
headers_from_command = run_command(
  'realpath', '--canonicalize-missing', '--no-symlinks',
  '--relative-to', get_option('prefix') / get_option('bindir'), headers,
  check: true,
).stdout().strip()
cli_args = ['-DQS_HEADERS="@0@"'.format(headers), '-DQS_HEADERS_FROM_COMMAND="@0@"'.format(headers_from_command)]
modules = get_option('prefix') / get_option('libdir') / 'quiesce'
modules_from_command = run_command(
  'realpath', '--canonicalize-missing', '--no-symlinks',
  '--relative-to', get_option('prefix') / get_option('bindir'), modules,
  check: true,
).stdout().strip()
cli_args += '-DQS_MODULES_FROM_COMMAND="@0@"'.format(modules_from_command)
cli_deps += cc.find_library('dl', required: false)
