/* Threads that run one job at a time together. Between jobs the caller is alone, and sees all that they
 * wrote. */
#ifndef QS_EXPLORER_CREW_H
#define QS_EXPLORER_CREW_H

#include "model/error.h"

typedef struct qs_crew qs_crew;
typedef void qs_job(void *context, unsigned member);

/* The caller is member 0. */
qs_crew *qs_crew_start(unsigned size, qs_error *error);
void qs_crew_run(qs_crew *crew, qs_job *job, void *context);
void qs_crew_stop(qs_crew *crew);

#endif
