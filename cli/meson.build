cli_sources += files(
  'arguments.c',
  'assurance.c',
  'audit.c',
  'catalogue.c',
  'check.c',
  'collectors.c',
  'conform.c',
  'continue.c',
  'diff.c',
  'fault.c',
  'files.c',
  'garbage.c',
  'home.c',
  'limits.c',
  'list.c',
  'main.c',
  'manual.c',
  'origin.c',
  'output.c',
  'progress.c',
  'protocols.c',
  'ranks.c',
  'replay.c',
  'replay_runtime.c',
  'report.c',
  'run.c',
  'run_report.c',
  'script.c',
  'show.c',
  'simulate.c',
  'step.c',
  'stored.c',
  'terminal.c',
  'traces.c',
  'verdict.c',
  'claims/claims.c',
  'differential/trial.c',
  'dot/draw.c',
  'dot/layout.c',
  'dot/read.c',
  'own/compiler.c',
  'own/debug_info.c',
  'own/load.c',
  'own/statics.c',
  'own/supervisor.c',
  'own/tables.c',
  'own/watchdog.c',
  'stepper/commands.c',
  'stepper/converse.c',
  'stepper/session.c',
)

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
cli_deps += [cc.find_library('dl', required: false), libdw]
cli_args += libdw.found() ? ['-DQS_HAS_LIBDW'] : []
