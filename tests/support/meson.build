support_sources = files('command.c', 'models.c')
