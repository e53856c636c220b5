executable('graph_bench', 'graph_bench.c', c_args: strict, dependencies: quiesce_dep)
