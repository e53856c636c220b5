# The same targets that scripts/fuzz gives to libFuzzer, run here on seeded mutations of the samples.
test(
  'fuzz',
  executable(
    'test_fuzz',
    ['mutations.c', 'targets.c', '../support/sanitizers.c',
     '../../cli/dot/scan.c', '../../cli/dot/draw.c', '../../cli/dot/read.c'],
    c_args: test_args,
    link_with: test_support,
    dependencies: [test_deps, cli_deps],
  ),
  depends: quiesce,
  suite: 'plain',
  timeout: 600,
)
