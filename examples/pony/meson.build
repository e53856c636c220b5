# The option names a libponyrt.a inside the ponyc tree that it was built from, which has the headers.
fs = import('fs')
pony_library = get_option('pony')
pony_tree = pony_library
foreach level : range(8)
  if not fs.exists(pony_tree / 'src/libponyrt/pony.h')
    pony_tree = fs.parent(pony_tree)
  endif
endforeach
if not fs.is_absolute(pony_library) or not fs.is_file(pony_library) or not fs.exists(pony_tree / 'src/libponyrt/pony.h')
  error('-Dpony must be the absolute path of a built libponyrt.a inside a ponyc tree')
endif

pony_headers = ['-mcx16', '-DNDEBUG', '-isystem', pony_tree / 'src/common', '-isystem', pony_tree / 'src/libponyrt']
pony_hooks = []
foreach name : [
  'pony_create',
  'ponyint_actor_messageq_pop',
  'ponyint_actor_messageq_push',
  'ponyint_actor_messageq_push_single',
  'ponyint_actor_run',
  'ponyint_cycle_terminate',
  'ponyint_gc_destroy',
  'ponyint_gc_sendactor',
  'ponyint_hashmap_removeindex',
]
  pony_hooks += '-Wl,--wrap=' + name
endforeach

executable(
  'pony-programs',
  'programs.c',
  'recorder.c',
  c_args: strict + pony_headers,
  link_args: pony_hooks + [pony_library, '-ldl', '-latomic', '-lm'],
  dependencies: dependency('threads'),
)
