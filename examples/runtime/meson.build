executable('sum', 'sum.c', c_args: strict, dependencies: quiesce_dep)
