/* Changes to what a protocol does or promises. They leave a valid model, which has a true verdict. */
#ifndef QS_TESTS_FAULTS_BUGS_H
#define QS_TESTS_FAULTS_BUGS_H

#include "tests/faults/specimen.h"

/* These are for any rule that takes a message. Those about a1 break the symmetry of the actors too. */
planter does_nothing, does_nothing_at_a1, acts_twice;
/* This is for any rule. */
planter refuses_a1;

/* Each of these is for one rule of MAC, and makes one of MAC's declarations false. */
planter delref_sends_dec, recvdec_reads_the_heap, recvack_reads_a_stale_token, recvunb_reads_the_serial,
    recvunb_reads_its_queue;

/* Adds one of the properties in bugs.c to MAC, and claims that MAC's view decides it. */
planter adds_viewed_property;
/* The same, with no view. */
planter adds_property;

#endif
