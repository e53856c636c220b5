# The file has the command's name, so it needs a folder of its own.
custom_target(
  'completion',
  output: 'quiesce',
  command: [quiesce, '--bash-completion'],
  capture: true,
  install: true,
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
