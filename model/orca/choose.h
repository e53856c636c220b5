/* The arguments of the program's rules, in every protocol whose actor starts with an orca_actor. */
#ifndef QS_MODEL_ORCA_CHOOSE_H
#define QS_MODEL_ORCA_CHOOSE_H

#include "model/protocol.h"

void orca_choose_load(qs_host *host, const void *self, qs_args *args);
void orca_choose_drop(qs_host *host, const void *self, qs_args *args);
void orca_choose_object(qs_host *host, const void *self, qs_args *args);
void orca_choose_link(qs_host *host, const void *self, qs_args *args);
void orca_choose_unlink(qs_host *host, const void *self, qs_args *args);
void orca_choose_send(qs_host *host, const void *self, qs_args *args);

#endif
